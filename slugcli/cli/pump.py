"""slug pump fit, steady, steps and predict"""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from slugcli.cli import options as shared
from slugcli.cli.options import PATH, Command, option, together
from slugcli.errors import InputError
from slugcli.notes import Note

_rate = option("Test", "--rate", required=True, multiple=True, metavar="RATE", help="As in 788m3/d, 9L/s or 1170gpm.")
_thickness = option("Test", "--thickness", metavar="LENGTH", help="The aquifer's saturated thickness, which gives K.")
_unconfined = option("Test", "--unconfined/--confined", help="The kind of aquifer. Default: confined.")
_pumping_time = option("Test", "--pumping-time", metavar="TIME", help="How long the pump ran, if a recovery follows.")
_record = together(
    shared.reading_options,
    option("Record", "--static-level", multiple=True, metavar="LEVEL", help="For raw levels: one for each file."),
    option("Record", "--start", metavar="TIME", help="When the pump started, in the file's time. Default 0."),
    option("Record", "--end", metavar="TIME", help="Use no reading after this."),
)
_output = together(
    shared.units_option("Output"),
    shared.json_option,
    option("Output", "--plot", type=PATH, metavar="FILE", help="The readings and the fits, as PNG, SVG or PDF."),
    option("Output", "--report", type=PATH, metavar="FILE", help="A report, as one HTML file."),
    shared.about_options,
)


@click.group()
def pump() -> None:
    """Analyse pumping tests.

    \b
    Example:
      slug pump fit P30.csv --rate 788m3/d --distance 30m
    """


@pump.command(cls=Command, short_help="T and S from drawdown at a constant rate.")
@click.argument("files", metavar="FILE...", type=PATH, nargs=-1, required=True)
@_rate
@option("Test", "--distance", multiple=True, metavar="LENGTH", help="From the pumped well: one for each file.")
@_pumping_time
@_thickness
@_unconfined
@option(
    "Test", "--piezometer-depth", multiple=True, metavar="LENGTH", help="Below the water table. Default: a full screen."
)
@option("Test", "--method", multiple=True, metavar="NAME", help="theis, cooper-jacob, recovery or neuman. Repeatable.")
@_record
@_output
def fit(files: Sequence[Path], **options: Any) -> None:
    """Fit T and S to the drawdown in one or more observation wells, one FILE each.

    \b
    Examples:
      slug pump fit P30.csv P90.csv --rate 788m3/d --distance 30m --distance 90m
      slug pump fit P1.csv --rate 1170gpm --distance 63ft --thickness 39ft
          --method neuman
    """
    from slugcli.cli.parsing import each, one, positive
    from slugcli.cli.pump_io import check_outputs, finish, read_series
    from slugcli.pumping.constant_rate import analyze_constant_rate
    from slugcli.pumping.pump_test import PumpTest

    check_outputs(options, files)
    rate, stop, thickness = (
        one(options, "rate", "rate"),
        one(options, "pumping_time", "time"),
        one(options, "thickness", "length"),
    )
    distances = each(positive(options, "distance", "length"), len(files), "distance", "files")
    depths = each(positive(options, "piezometer_depth", "length"), len(files), "piezometer_depth", "files", True)
    if any(depth and depth > (thickness or 0.0) for depth in depths):
        raise InputError("--piezometer-depth must lie within the aquifer. Give --thickness, and check both.")
    wells, show = read_series(files, options, stop)
    wells = [replace(well, distance=distance, depth=depth) for well, distance, depth in zip(wells, distances, depths)]
    unconfined = options["unconfined"] or any(depths) or "neuman" in map(str.lower, options["method"])
    test = PumpTest(wells=wells, rate=rate or 0.0, stop=stop, thickness=thickness, unconfined=unconfined)
    finish(analyze_constant_rate(test, options["method"]), show, options)


@pump.command(cls=Command, short_help="T from steady drawdown at several distances.")
@click.argument("file", type=PATH)
@_rate
@_thickness
@_unconfined
@option("Record", "--distance-column", metavar="TEXT", help="Name or 1-based position.")
@option("Record", "--level-column", metavar="TEXT", help="That of the drawdown.")
@option("Record", "--level-unit", metavar="TEXT", help="That of the drawdown, if it is not that of --units.")
@_output
def steady(file: Path, **options: Any) -> None:
    """Get T and the radius of influence by Thiem's method. FILE has a column of distance and one of drawdown.

    \b
    Example:
      slug pump steady cone.csv --rate 788m3/d --units m
    """
    from slugcli.cli.parsing import one
    from slugcli.cli.pump_io import check_outputs, finish
    from slugcli.pumping.steady import analyze_steady
    from slugcli.readers.distances import read_distances
    from slugcli.readers.source import load
    from slugcli.units import Display, system_of

    check_outputs(options, [file])
    rate, thickness, units, source = (
        one(options, "rate", "rate"),
        one(options, "thickness", "length"),
        options["units"],
        load(file),
    )
    notes: list[Note] = []
    columns = (options["distance_column"], options["level_column"])
    distance, drawdown, unit = read_distances(source, columns, (units, options["level_unit"] or units), notes)
    show = Display(units or system_of(unit))
    analysis = analyze_steady(distance, drawdown, rate or 0.0, show, thickness, options["unconfined"])
    finish(replace(analysis, checksums=((source.name, source.checksum),), remarks=tuple(notes)), show, options)


@pump.command(cls=Command, short_help="Aquifer loss and well loss from a step test.")
@click.argument("file", type=PATH)
@_rate
@option(
    "Test", "--step-length", required=True, multiple=True, metavar="TIME", help="One for all steps, or one for each."
)
@_thickness
@_record
@_output
def steps(file: Path, **options: Any) -> None:
    """Split the pumped well's drawdown in FILE into aquifer loss and well loss. Give --rate once for each step.

    \b
    Example:
      slug pump steps well.csv --step-length 1h --rate 5L/s --rate 10L/s
          --rate 15L/s
    """
    from slugcli.cli.parsing import each, one, positive
    from slugcli.cli.pump_io import check_outputs, finish, read_series
    from slugcli.pumping.steps import analyze_steps

    check_outputs(options, [file])
    rates, thickness = positive(options, "rate", "rate"), one(options, "thickness", "length")
    lengths = each(positive(options, "step_length", "time"), len(rates), "step_length", "rates", True)
    wells, show = read_series([file], options, None)
    finish(analyze_steps(wells[0], rates, [length or 0.0 for length in lengths], thickness), show, options)


@pump.command(cls=Command, short_help="Drawdown at given places and times.")
@option("Aquifer", "--transmissivity", required=True, metavar="T", help="As in 460m2/d or 5000ft2/d.")
@option("Aquifer", "--storativity", required=True, metavar="S", help="As in 2e-4.")
@_rate
@option(
    "Test", "--well-at", multiple=True, nargs=2, metavar="X Y", help="Each pumped well's place, in the rates' order."
)
@_pumping_time
@option(
    "Where and when", "--distance", multiple=True, metavar="LENGTH", help="From the one well, or one from each well."
)
@option("Where and when", "--at", multiple=True, nargs=2, metavar="X Y", help="A place. Repeatable.")
@option(
    "Where and when", "--time", required=True, multiple=True, metavar="TIME", help="Since pumping began. Repeatable."
)
@shared.units_option("Output")
@shared.json_option
def predict(**options: Any) -> None:
    """Predict drawdown by Theis, for one well or several that interfere. A negative --rate injects.

    \b
    Examples:
      slug pump predict --transmissivity 460m2/d --storativity 2e-4
          --rate 788m3/d --distance 30m --distance 90m --time 1d
      slug pump predict --transmissivity 460m2/d --storativity 2e-4 --units m
          --rate 9L/s --well-at 0 0 --rate 5L/s --well-at 200 0
          --at 80 40 --time 30d
    """
    from slugcli.cli.parsing import one, positive, quantities
    from slugcli.output import pump_results as output
    from slugcli.output.as_json import dumps
    from slugcli.output.console import Terminal
    from slugcli.pumping import predict as prediction
    from slugcli.units import Display, system_of

    def points(name: str) -> list[tuple[float, float]]:
        values = quantities({**options, name: [text for pair in options[name] for text in pair]}, name, "length")
        return list(zip(values[::2], values[1::2]))

    transmissivity = one(options, "transmissivity", "transmissivity") or 0.0
    storativity, rates = one(options, "storativity", "number") or 0.0, quantities(options, "rate", "rate")
    if storativity > 1:
        raise InputError(f"--storativity: {storativity:g} is above 1. Give a fraction, as in 2e-4.")
    places = prediction.places_of(len(rates), positive(options, "distance", "length"), points("well_at"), points("at"))
    times, stop = positive(options, "time", "time"), one(options, "pumping_time", "time")
    drawdowns = prediction.predict(transmissivity, storativity, rates, places, times, stop)
    if options["as_json"]:
        click.echo(dumps(output.drawdowns_json(drawdowns, transmissivity, storativity)))
    else:
        Terminal().show(
            output.drawdowns_table(drawdowns, Display(options["units"] or system_of(options["transmissivity"])))
        )
