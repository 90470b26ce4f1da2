"""The public functions, for notebooks and scripts. Everything is in SI; docs/python.md describes the results."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from slugcli.analysis.files import analyze_file
from slugcli.analysis.pipeline import analyze_record, detect_as_told
from slugcli.analysis.results import Analysis
from slugcli.analysis.settings import Settings
from slugcli.detection.results import SlugTest
from slugcli.errors import InputError
from slugcli.legacy.curves import built_in_curves
from slugcli.legacy.deck import is_deck
from slugcli.readers import logger
from slugcli.readers.columns import Reading
from slugcli.readers.source import load
from slugcli.record import Record
from slugcli.well import Well


def read_record(
    path: str | PathLike[str],
    *,
    time_column: str | int | None = None,
    level_column: str | int | None = None,
    time_unit: str | None = None,
    level_unit: str | None = None,
    level_is: str | None = None,
    date_order: str | None = None,
) -> Record:
    """Read a logger file or a table. The keywords are the command's options, for what the file does not say itself."""
    time, level = (None if column is None else str(column) for column in (time_column, level_column))
    return logger.read_record(load(Path(path)), Reading(time, level, time_unit, level_unit, level_is, date_order))


def find_tests(
    record: Record, *, static_level: float | None = None, start: float | None = None, end: float | None = None
) -> list[SlugTest]:
    """Every slug test in a record, or with `start` the one that begins there."""
    return list(detect_as_told(record, Settings(static_level=static_level, start=start, end=end)).tests)


def analyze(
    source: Record | str | PathLike[str],
    well: Well | None = None,
    *,
    methods: Sequence[str] = (),
    head_range: tuple[float, float] | None = None,
    static_level: float | None = None,
    start: float | None = None,
    end: float | None = None,
) -> Analysis:
    """Analyse a record or a file, by all the methods that suit unless some are named. A deck holds its own well."""
    names = (methods,) if isinstance(methods, str) else tuple(methods)
    settings = Settings(methods=names, head_range=head_range, static_level=static_level, start=start, end=end)
    if not isinstance(source, Record):
        loaded = load(Path(source))
        if is_deck(loaded):
            if well is not None:
                raise InputError(f"{source} is a deck, which holds its own well. Leave the well out.")
            return analyze_file(Path(source), settings)
        source = logger.read_record(loaded, Reading())
    if well is None:
        raise InputError(f"{source.source} is a record, so it needs a well. Pass a slugcli.Well.")
    return analyze_record(source, well, settings, built_in_curves())
