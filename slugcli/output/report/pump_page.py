"""The report of a pumping test."""

from collections.abc import Mapping
from dataclasses import replace

from slugcli.output import tables
from slugcli.output.plots.canvas import picture
from slugcli.output.plots.drawdown import pump_plots
from slugcli.output.pump_results import TITLES, pump_tables
from slugcli.output.report.pages import page
from slugcli.pumping.case import PumpAnalysis

_SOURCES = {
    "theis": "Theis (1935)",
    "cooper-jacob": "Cooper and Jacob (1946)",
    "recovery": "Theis (1935)",
    "neuman": "Neuman (1975)",
    "thiem": "Thiem (1906)",
    "eden-hazel": "Eden and Hazel (1973)",
}


def pump_report(analysis: PumpAnalysis, about: Mapping[str, str], command: str) -> bytes:
    *results, checks = pump_tables(analysis)
    data = [
        (well, tables.data_table(well.time, well.drawdown, "s", "points fitted", analysis.show))
        for well in analysis.wells
    ]
    tabled = [replace(table, title=f"Drawdown in {well.source}") for well, table in data]
    if not analysis.wells:
        curve, show = analysis.results[0].curves[0], analysis.show
        rows = [(show.exact(distance), show.exact(drawdown)) for distance, drawdown in zip(curve.time, curve.observed)]
        tabled = [tables.TextTable("Data", ("Distance", "Drawdown"), "rr", rows)]
    return page(
        "pump.html",
        heading=TITLES[analysis.kind],
        analysis=analysis,
        about=about,
        results=results,
        checks=checks,
        records=[f"{well.source}. {tables.record_sentence(well.record, as_drawdown=True)}" for well in analysis.wells],
        data=tabled,
        pictures=[(picture(plot), plot.title) for plot in pump_plots(analysis)],
        sources=_SOURCES,
        command=command,
        checksums=analysis.checksums,
    )
