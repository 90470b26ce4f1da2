"""Logger exports as small descriptions on top of the one table parser. A new logger is one more `Vendor`."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from slugcli.readers.columns import unit_in, words_of
from slugcli.readers.grid import Grid, Row, text_grid
from slugcli.readers.markup import html_grid, xle_grid
from slugcli.readers.table import Table

_LABELS = {
    "instrument": r"instrument type|device model|device|sensor type",
    "model": r"model number",
    "serial_number": r"serial number|device sn|sensor sn",
    "location": r"location|location name|site|well|well id|well name|plot title|session",
    "project": r"project id|project",
}


def _lines(table: Table) -> list[str]:
    """The text above the readings, without the separators that a spreadsheet pads it with."""
    return [" ".join(" ".join(row).split()) for row in table.grid.head[: table.first]]


def _solinst_units(table: Table) -> Table:
    """Solinst's CSV names each channel above the table, with its unit on one of the next lines."""
    lines = _lines(table)
    headings = list(table.headings)
    for column, heading in enumerate(headings):
        block = next((lines[n + 1 : n + 7] for n, line in enumerate(lines) if line.lower() == heading.lower()), [])
        text = " ".join(block)
        unit = re.search(r"unit:? +(\S+)|(?:offset|range):? +[-+\d., ]+ ([a-z]\S*)", text, re.IGNORECASE)
        if heading and unit:
            headings[column] = f"{heading} ({unit[1] or unit[2]})"
    return replace(table, headings=headings)


def _channel_blocks(table: Table) -> Table:
    """.lev and .mon files have no heading line; the last block for each channel gives its name and unit."""
    if any(unit_in(heading, "level") for heading in table.headings):
        return table
    channels = {}
    for number, block in re.findall(r"\[channel (\d{1,3})[^\]]*\]([^\[]*)", "\n".join(_lines(table)), re.IGNORECASE):
        title = re.search(r"identification *= *(.*)", block, re.IGNORECASE)
        unit = re.search(r"unit *= *(\S.*)", block, re.IGNORECASE)
        unit = unit or re.search(r"(?:reference|range)[a-z ]*= *[-+\d., ]+ ([^\s\d]\S*)", block, re.IGNORECASE)
        channels[int(number)] = f"{title[1] if title else ''} ({unit[1] if unit else ''})"
    stamps = table.kinds.count("stamp")
    names = [channels.get(number + 1, "") for number in range(len(table.kinds) - stamps)]
    return replace(table, headings=["Date/time"] * stamps + names)


@dataclass(frozen=True)
class Vendor:
    """`signature` is searched for in the file's beginning. `anchor` and `below` are those of `find_table`."""

    name: str
    signature: str
    anchor: str | None = None
    below: int = 0
    grid: Callable[[str, str], Grid] = text_grid
    adjust: Callable[[Table], Table] = lambda table: table


PLAIN = Vendor("table", "")
VENDORS = (
    Vendor("Solinst XLE", r"<(!DOCTYPE )?Body_xle", r"date time", grid=xle_grid),
    Vendor("In-Situ VuSitu HTML", r"isi-report", r"date time", grid=html_grid),
    Vendor("HTML table", r"\A\s*<(!doctype html|html|table)", grid=html_grid),
    Vendor("Solinst LEV", r"Data file for DataLogger[\s\S]*\[Instrument info", r"\[data\]", adjust=_channel_blocks),
    Vendor("Van Essen Diver", r"Data file for DataLogger", r"\[data\]|date/time", adjust=_channel_blocks),
    Vendor("In-Situ Win-Situ", r"WinSitu\.exe|^\W*Log Data:", r"date and time (?!note)"),
    Vendor("Campbell TOA5", r"^\W*TOA5\b", r"\W*TOA5", below=3),
    Vendor("Seametrics Aqua4Plus", r"^\W*Rec #\W+Date/Time", r"rec #"),
    Vendor("Onset HOBO", r"Plot Title:|LGR S/N|Date Time, GMT"),
    Vendor("Solinst CSV", r"^\W*Serial[_ ]number\W*$[\s\S]*^\W*(Unit|Offset|Range)\b", adjust=_solinst_units),
    Vendor("Keller", r"Date/Time\W+P1-P2"),
    Vendor("Global Water", r"^\W*Date\W+Time\W+(Feet|Meters)\W.*Volts"),
)


def vendor_of(text: str) -> Vendor:
    head = text[:60_000]
    # The readings say nothing about the vendor, and searching them is slow.
    head = "\n".join(line for line in head.split("\n", 400)[:400] if line.lstrip(' "')[:1] not in "0123456789")
    return next((vendor for vendor in VENDORS if re.search(vendor.signature, head, re.I | re.M)), PLAIN)


def header_of(rows: Sequence[Row], headings: Sequence[str], vendor: Vendor) -> dict[str, str]:
    """The instrument, serial number, location and project, from label and value on one line or on two."""
    lines = [[cell.strip() for cell in row if cell.strip()] for row in rows]
    header: dict[str, str] = {}
    for cells, following in zip(lines, [*lines[1:], []]):
        title, *rest = re.split(r" *[:=] *", " ".join(cells), maxsplit=1)
        if not rest and cells:
            title, rest = cells[0], [" ".join(cells[1:])]
        value = "".join(rest)
        if not value and vendor.name == "Solinst CSV" and not re.fullmatch(r".*:|level", " ".join(following).lower()):
            value = " ".join(following)
        key = next((key for key, pattern in _LABELS.items() if re.fullmatch(pattern, words_of(title))), None)
        if key and value:
            header.setdefault(key, value.split("=")[0].strip(" .")[:200])
    serial = re.search(r"S/N: *(\d+)", " ".join(headings))
    if serial:
        header.setdefault("serial_number", serial[1])
    if vendor.name == "Campbell TOA5" and len(lines[0]) > 3:
        header |= dict(zip(("location", "instrument", "serial_number"), lines[0][1:]))
    if vendor.name == "Global Water" and len(lines) > 1 and lines[0]:
        header["location"] = lines[0][0]
    return header
