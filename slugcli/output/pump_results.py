"""Pumping tests as tables, JSON and console output."""

from collections.abc import Sequence

from slugcli.output import tables
from slugcli.output.as_json import SCHEMA, Json, result_json
from slugcli.output.console import Terminal
from slugcli.output.tables import TextTable, is_warning
from slugcli.pumping.case import PumpAnalysis
from slugcli.pumping.predict import Drawdown
from slugcli.result import Result
from slugcli.units import Display, duration, figure

TITLES = {"fit": "Constant-rate pumping test", "steady": "Steady pumping test", "steps": "Step-drawdown test"}
# By JSON key: the name, the interval's key, and the kind of quantity or its SI unit.
_QUANTITIES = {
    "T_m2_per_s": ("T", "T_interval_m2_per_s", "transmissivity"),
    "K_m_per_s": ("K", "K_interval_m_per_s", "conductivity"),
    "S": ("S", "S_interval", "number"),
    "Sy": ("Sy", "Sy_interval", "number"),
    "anisotropy": ("Kz/Kr", "anisotropy_interval", "number"),
    "radius_of_influence_m": ("Radius of influence", "", "length"),
    "aquifer_loss_s_per_m2": ("Aquifer loss B, first step (s/m2)", "", "number"),
    "well_loss_s2_per_m5": ("Well loss C (s2/m5)", "well_loss_interval_s2_per_m5", "number"),
    "rmse_m": ("RMSE", "", "length"),
}


def pump_json(analysis: PumpAnalysis) -> Json:
    empty = {"S": None, "Sy": None, "well_loss_s2_per_m5": None}
    return {
        "schema": SCHEMA,
        "sources": [{"source": name, "sha256": checksum} for name, checksum in analysis.checksums],
        "notes": analysis.notes,
        "failures": analysis.errors,
        "left_out": analysis.left_out,
        "results": [
            {"method": result.method, **empty, **result_json(result), "doubtful": bool(result.doubts)}
            for result in analysis.results
        ],
    }


def results_table(analysis: PumpAnalysis) -> TextTable:
    rows: list[tuple[str, ...]] = []
    styles, show = {}, analysis.show
    for result in analysis.results:
        data, first = result_json(result), len(rows)
        for key, (name, interval, kind) in _QUANTITIES.items():
            if data.get(key) is not None:
                method = result.method + " !" * bool(result.doubts) if len(rows) == first else ""
                styles[len(rows)] = "bad" if result.doubts else "strong" if method else ""
                label = f"{name} ({show.unit(kind)})" if show.unit(kind) else name
                rows.append((method, label, show.number(data[key], kind), show.span(data.get(interval), kind)))
    notes = [f"{result.method}: {note}" for result in analysis.results for note in result.notes]
    notes += ["! A check fails that makes this result doubtful."] * ("bad" in styles.values())
    if analysis.left_out:
        notes.append(f"Left out: {'; '.join(f'{name} ({why})' for name, why in analysis.left_out.items())}.")
    return TextTable("Results", ("Method", "Quantity", "Value", "95% interval"), "llrr", rows, styles, notes)


def steps_table(result: Result, show: Display) -> TextTable:
    length, rate = show.unit("length"), show.unit("rate")
    rows = [
        (
            str(number),
            show.number(step["rate_m3_per_s"], "rate", 4),
            *(show.number(step[key], "length") for key in ("drawdown_m", "aquifer_loss_m", "well_loss_m")),
            figure(step["specific_capacity_m2_per_s"] * show.scale("rate") / show.scale("length")),
            f"{step['efficiency']:.0%}",
        )
        for number, step in enumerate(result.steps, 1)
    ]
    losses = (f"{name}\n({length})" for name in ("Drawdown", "Aquifer\nloss", "Well\nloss"))
    headings = ("Step", f"Rate\n({rate})", *losses, f"Specific\ncapacity\n({rate} per {length})", "Efficiency")
    return TextTable(
        "Steps", headings, "r" * 7, rows, notes=["The values are the fitted ones at the end of each step."]
    )


def pump_tables(analysis: PumpAnalysis) -> list[TextTable]:
    return [
        results_table(analysis),
        *(steps_table(result, analysis.show) for result in analysis.results if result.steps),
        tables.checks_table((result.method, check) for result in analysis.results for check in result.checks),
    ]


def pump_warnings(analysis: PumpAnalysis) -> list[str]:
    failed = (check.advice for result in analysis.results for check in result.checks if not check.passed)
    return [
        *filter(is_warning, analysis.notes),
        *(f"Warning: {advice}" for advice in failed),
        *(f"Error: {error}" for error in analysis.errors),
    ]


def print_pump(analysis: PumpAnalysis) -> None:
    terminal = Terminal()
    terminal.say(TITLES[analysis.kind], "bold")
    for well in analysis.wells:
        terminal.say(f"{well.source}. {tables.record_sentence(well.record, as_drawdown=True)}")
    terminal.say(" ".join(f"{name}: {value}." for name, value in analysis.facts.items() if value))
    for note in analysis.notes:
        if not is_warning(note):
            terminal.say(note)
    for table in pump_tables(analysis):
        terminal.show(table)


def drawdowns_json(drawdowns: Sequence[Drawdown], transmissivity: float, storativity: float) -> Json:
    rows = [
        {
            "x_m": item.place.point and item.place.point[0],
            "y_m": item.place.point and item.place.point[1],
            "distances_m": item.place.distances,
            "time_s": item.time,
            "drawdown_m": item.total,
            "by_well_m": item.shares,
        }
        for item in drawdowns
    ]
    return {
        "schema": SCHEMA,
        "results": [{"method": "theis", "T_m2_per_s": transmissivity, "S": storativity, "drawdowns": rows}],
    }


def drawdowns_table(drawdowns: Sequence[Drawdown], show: Display) -> TextTable:
    unit, several = show.unit("length"), len(drawdowns[0].shares) > 1
    rows = [
        (
            ", ".join(f"{value * show.scale('length'):.8g}" for value in item.place.point or item.place.distances),
            duration(item.time),
            show.number(item.total, "length"),
            *[", ".join(show.number(share, "length") for share in item.shares)] * several,
        )
        for item in drawdowns
    ]
    place = "x, y" if drawdowns[0].place.point else "Distance"
    headings = (f"{place} ({unit})", "Time", f"Drawdown ({unit})", *[f"From each well ({unit})"] * several)
    note = "By Theis (1935): a confined aquifer without boundaries, and no well loss."
    return TextTable("Predicted drawdown", headings, "r" * len(headings), rows, notes=[note])
