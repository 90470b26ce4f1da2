"""What the pump commands share: reading their files, and delivering the analysis."""

from collections.abc import Sequence
from pathlib import Path

import click

from slugcli.cli.parsing import Options, command_line, description_of, each, quantities, quantity
from slugcli.output import saving
from slugcli.output.as_json import dumps
from slugcli.output.console import warn
from slugcli.output.pump_results import print_pump, pump_json, pump_warnings
from slugcli.pumping.results import PumpAnalysis
from slugcli.pumping.series import Series, Timing, series_of
from slugcli.readers.logger import read_record
from slugcli.readers.source import load
from slugcli.units import Display, system_of


def check_outputs(options: Options, files: Sequence[Path]) -> None:
    saving.check_targets([options["plot"], options["report"]], files)
    if options["plot"]:
        saving.plot_format(options["plot"])


def read_series(files: Sequence[Path], options: Options, stop: float | None) -> tuple[list[Series], Display]:
    reading = description_of(options).reading(None)
    statics = each(quantities(options, "static_level", "level"), len(files), "static_level", "files", shared=True)
    start, end = quantity(options, "start", "time"), quantity(options, "end", "time")
    records = [read_record(load(file), reading) for file in files]
    show, raw = Display(options["units"] or system_of(records[0].level_unit)), reading.level_is in ("height", "depth")
    return [
        series_of(record, Timing(start, end, stop, static, raw), show) for record, static in zip(records, statics)
    ], show


def finish(analysis: PumpAnalysis, show: Display, options: Options) -> None:
    files = {}
    if plot := options["plot"]:
        from slugcli.output.plots.canvas import render
        from slugcli.output.plots.drawdown import pump_plots

        files[plot] = render(pump_plots(analysis, show), saving.plot_format(plot))
    if report := options["report"]:
        from slugcli.output.report.pump_page import pump_report

        files[report] = pump_report(analysis, show, description_of(options).about(None), command_line())
    saving.save(files)
    if options["as_json"]:
        click.echo(dumps(pump_json(analysis, show)))
    else:
        print_pump(analysis, show)
    warn(pump_warnings(analysis, show))
    if analysis.errors:
        raise click.exceptions.Exit(1)
