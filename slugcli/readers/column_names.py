"""How headings are compared, and how the user and a message name a column."""

import re

from slugcli.errors import InputError, quoted
from slugcli.readers.table import Table
from slugcli.units import unit_factor


def words_of(heading: str) -> str:
    """A heading in lower case with single spaces between its words, so that WaterLevel and water_level are alike."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", heading)
    return " ".join(re.sub(r"[_\-./]", " ", spaced).lower().split())


def unit_in(heading: str, kind: str) -> str | None:
    """The unit that a heading states: in brackets, after a comma, as its last word, or as all of it."""
    outside = re.sub(r"[(\[][^)\]]*[)\]]|LGR S/N.*", " ", heading, flags=re.IGNORECASE).strip()
    brackets = re.findall(r"[(\[]([^)\]]*)[)\]]", heading)
    words = [word for word in re.split(r"[\s_,/:-]+", outside) if word]
    candidates = [*brackets, *(re.split(r"[\s,]+", text.strip())[0] for text in brackets)]
    if len(words) > 1 or len(outside) > 1 or outside == "m":  # a lone "h" or "s" is a symbol for head or drawdown
        candidates += ["".join(words[-2:])] * (kind == "level")  # "in Hg" and "cm H2O"
        candidates += words[-1:] + re.findall(r"[,_]\s*([A-Za-z]{2,}|m)\b", outside)
    return next((text.strip() for text in candidates if unit_factor(text, kind)), None)


def label(table: Table, column: int) -> str:
    """How a message names a column: by its heading, or else by its number."""
    return quoted(table.headings[column]) if table.headings[column] else str(column + 1)


def named_column(table: Table, wanted: str, option: str, name: str) -> int:
    """The index of the column that the user gave to `option`, by number or by heading, with or without its unit."""

    def plain(text: str) -> str:
        return words_of(re.sub(r"[(\[].*|,.*", "", text))

    if wanted.isdecimal() and len(wanted) < 6 and 1 <= int(wanted) <= len(table.headings):
        return int(wanted) - 1
    for form in (words_of, plain):
        found = [column for column, heading in enumerate(table.headings) if form(heading) == words_of(wanted)]
        if len(found) == 1:
            return found[0]
    raise InputError(f"{name}: {option} {quoted(wanted)} does not name one column. {listing(table)}")


def listing(table: Table) -> str:
    """A sentence that lists the columns, to end a message."""
    names = [f"{number} {quoted(heading, 40)}" for number, heading in enumerate(table.headings[:30], 1) if heading]
    return f"The columns are {', '.join(names)}." if names else f"It has {len(table.kinds)} columns and no headings."
