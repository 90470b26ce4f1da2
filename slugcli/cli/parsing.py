"""Turn the options as typed into what the library takes."""

import os
import shlex
import subprocess
from collections.abc import Mapping, Sequence
from typing import Any

import click

from slugcli.analysis.settings import Settings
from slugcli.errors import InputError, quoted
from slugcli.fields import ABOUT_FIELDS, READING_FIELDS, WELL_FIELDS, option_of
from slugcli.output.console import warn
from slugcli.readers.overrides_table import read_overrides
from slugcli.readers.source import load
from slugcli.readers.wells_table import Description, read_wells
from slugcli.units import bare_unit, parse_quantity

Options = Mapping[str, Any]


def quantity(options: Options, name: str, kind: str) -> float | None:
    return None if options.get(name) is None else _parse(options, options[name], name, kind)


def quantities(options: Options, name: str, kind: str) -> list[float]:
    texts = [options[name]] if isinstance(options[name], str) else options[name] or ()
    return [_parse(options, text, name, kind) for text in texts]


def positive(options: Options, name: str, kind: str) -> list[float]:
    values = quantities(options, name, kind)
    if any(value <= 0 for value in values):
        typed = options[name] if isinstance(options[name], str) else options[name][values.index(min(values))]
        raise InputError(f"{option_of(name)}: {quoted(typed)} must be above zero. Give its size, without a sign.")
    return values


def one(options: Options, name: str, kind: str) -> float | None:
    """A positive quantity that may be given once."""
    values = positive(options, name, kind)
    if len(values) > 1:
        raise InputError(
            f"{option_of(name)} is given {len(values)} times. Give it once; slug pump steps takes several."
        )
    return values[0] if values else None


def each(values: Sequence[float], count: int, name: str, things: str, shared: bool = False) -> Sequence[float | None]:
    """A value for each of so many things, or None for each. One value serves all if it may be `shared`."""
    if values and len(values) != count and not (shared and len(values) == 1):
        raise InputError(f"{option_of(name)} is given {len(values)} time(s) for {count} {things}. Give one for each.")
    return values if len(values) == count else [values[0] if values else None] * count


def _parse(options: Options, text: str, name: str, kind: str) -> float:
    return parse_quantity(text, kind, option_of(name), bare=bare_unit(kind, options.get("units")))


def description_of(options: Options) -> Description:
    names = (item.name for item in WELL_FIELDS + READING_FIELDS + ABOUT_FIELDS)
    table = read_wells(load(options["wells"])) if options.get("wells") else None
    warn(table.notes if table else ())
    typed = {name: options[name] for name in names if options.get(name) is not None}
    return Description(typed, table, options.get("well"), options.get("units"))


def settings_of(options: Options) -> Settings:
    return Settings(
        description=description_of(options),
        methods=options.get("method", ()),
        head_range=options.get("head_range"),
        in2=options.get("in2"),
        static_level=quantity(options, "static_level", "level"),
        start=quantity(options, "start", "time"),
        end=quantity(options, "end", "time"),
        overrides=read_overrides(load(options["overrides"]), options["units"]) if options.get("overrides") else (),
    )


def command_line() -> str:
    """The call as typed, less the options that change no result."""
    words, kept = iter(click.get_current_context().meta["slug.args"]), ["slug"]
    for word in words:
        if word in ("--jobs", "--out"):
            next(words, None)
        elif not word.startswith(("--jobs=", "--out=")):
            kept.append(word)
    return subprocess.list2cmdline(kept) if os.name == "nt" else shlex.join(kept)
