"""The two exports that are markup rather than delimited text: Solinst's XML and VuSitu's HTML."""

import re
from html.parser import HTMLParser
from xml.parsers import expat

from slugcli.errors import InputError
from slugcli.readers.grid import Grid, Row, check_rows, grid_of_rows


def xle_grid(text: str, name: str) -> Grid:
    """The header fields as rows of label and value, then a row of headings, then the log."""
    check_rows(text.count("</Log>"), name)
    rows: list[Row] = []
    log: list[Row] = []
    order: list[str] = []
    fields: dict[str, str] = {}
    channels: dict[str, str] = {}
    pieces: list[str] = []

    def begin(tag: str, attributes: object) -> None:
        pieces.clear()
        if tag.lower() == "data":
            rows.extend([f"{key}:", value] for key, value in fields.items())
        if tag.lower() == "log":
            fields.clear()

    def end(tag: str) -> None:
        tag = tag.lower()
        if tag == "log":
            order[:] = order or ["date", "time", *(["ms"] if "ms" in fields else []), *channels]
            log.append([fields.get(key, "") for key in order])
        elif tag.startswith("ch") and tag.endswith("_data_header"):
            channels[tag.split("_")[0]] = f"{fields.pop('identification', '')} ({fields.pop('unit', '')})"
        else:
            fields[tag] = "".join(pieces).strip()
        pieces.clear()

    def refuse(*declaration: object) -> None:
        raise InputError(f"{name} declares XML entities, which no logger writes. Export it again.")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = begin, end, pieces.append
    parser.EntityDeclHandler = refuse
    try:
        # The text is already decoded, so a declared encoding no longer applies. Users' "&" is often left bare.
        body = re.sub(r"^\s*<\?xml[^>]*\?>", "", text[:300]) + text[300:]
        parser.Parse(re.sub(r"&(?!#?\w+;)", "&amp;", body), True)
    except (expat.ExpatError, ValueError) as error:
        raise InputError(f"{name} is damaged XML ({error}). Export it again from the Solinst software.") from None
    return grid_of_rows([*rows, [channels.get(key, key) for key in order], *log])


class _Cells(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self.in_cell = False

    def handle_starttag(self, tag: str, attrs: object) -> None:
        if tag == "tr":
            self.rows.append([])
            self.in_cell = False
        elif tag in ("td", "th") and self.rows:
            self.rows[-1].append("")
            self.in_cell = True

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table"):
            self.in_cell = False

    def handle_data(self, data: str) -> None:
        if self.in_cell:
            self.rows[-1][-1] += data


def html_grid(text: str, name: str) -> Grid:
    check_rows(text.count("<tr"), name)
    parser = _Cells()
    try:
        parser.feed(text)
    except AssertionError as error:  # how html.parser reports a broken declaration
        raise InputError(f"{name} is damaged HTML ({error}). Export it again.") from None
    return grid_of_rows(parser.rows)
