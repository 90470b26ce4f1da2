"""The report of a pumping test."""

from collections.abc import Mapping
from dataclasses import replace

from slugcli.notes import sentences
from slugcli.output import tables
from slugcli.output.plots.canvas import picture
from slugcli.output.plots.drawdown import pump_plots
from slugcli.output.pump_results import TITLES, pump_tables
from slugcli.output.pump_working import facts_of, working_of
from slugcli.output.report.content import Letterhead
from slugcli.output.report.pages import page
from slugcli.pumping.registry import METHODS
from slugcli.pumping.results import PumpAnalysis
from slugcli.units import Display

_SOURCES = {name: method.source for name, method in METHODS.items()}
_SOURCES |= {"thiem": "Thiem (1906)", "eden-hazel": "Eden and Hazel (1973)"}  # each the one method of its command


def pump_report(analysis: PumpAnalysis, show: Display, about: Mapping[str, str], command: str) -> bytes:
    """One HTML file with the givens, the data, the plots and each method's calculation. It cites the `command`."""
    *results, checks = pump_tables(analysis, show)
    data = [(well, tables.data_table(well.time, well.drawdown, "s", "points fitted", show)) for well in analysis.wells]
    tabled = [replace(table, title=f"Drawdown in {well.source}") for well, table in data]
    if not analysis.wells:
        curve = analysis.results[0].curves[0]
        rows = [(show.exact(distance), show.exact(drawdown)) for distance, drawdown in zip(curve.time, curve.observed)]
        tabled = [tables.TextTable("Data", ("Distance", "Drawdown"), "rr", rows)]
    return page(
        "pump.html",
        Letterhead(command),
        analysis.checksums,
        heading=TITLES[analysis.kind],
        analysis=analysis,
        about=about,
        results=results,
        checks=checks,
        records=[f"{well.source}. {tables.record_sentence(well.record, as_drawdown=True)}" for well in analysis.wells],
        data=tabled,
        pictures=[(picture(plot), plot.title) for plot in pump_plots(analysis, show)],
        calculations=[(r.method, _SOURCES[r.method], working_of(r, analysis, show)) for r in analysis.results],
        givens=list(facts_of(analysis, show).items()),
        notes=list(sentences(analysis.remarks, show=show)),
    )
