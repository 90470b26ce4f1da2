"""Fill in the templates. Jinja escapes every value, so users' text stays text."""

import base64
import re
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path, PurePath
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from slugcli import __version__
from slugcli.analysis.results import WellAnalysis
from slugcli.errors import printable
from slugcli.fields import PULSE_FIELDS, WELL_FIELDS
from slugcli.methods.repeats import WellResult
from slugcli.output import tables
from slugcli.output.plots.canvas import picture
from slugcli.output.plots.wells import overlay_plot, site_plots
from slugcli.output.report.parts import MOST_DETAILED, FilePart, file_part
from slugcli.output.report.well_diagram import diagram_of
from slugcli.output.saving import file_name_of
from slugcli.units import Display
from slugcli.well import Well

Checksums = Sequence[tuple[str, str]]


@cache
def _templates() -> Environment:
    environment = Environment(
        loader=PackageLoader("slugcli.output"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["data_uri"] = lambda png: "data:image/png;base64," + base64.b64encode(png).decode()
    environment.filters["file_name"] = lambda source: PurePath(source).name
    environment.filters["powers"] = lambda text: re.sub(r"(?<=\bm)2(?=/)|(?<=\bft)2(?=/)|\^2", "²", text)
    return environment


def page(template: str, **values: Any) -> bytes:
    """A template of `output/templates`, filled with the `values`, as UTF-8."""
    return printable(_templates().get_template(template).render(version=__version__, **values)).encode()


def file_reports(
    wells: Sequence[WellAnalysis], failures: Sequence[tuple[str, str]], path: Path, command: str, given: Checksums
) -> dict[Path, bytes]:
    """The report at `path`. For a file of several wells that is an index, with each well's report beside it."""

    def page(well: WellAnalysis, errors: Sequence[str] = ()) -> bytes:
        own = [error for share in well.shares for error in share.errors]
        parts = [file_part(share) for share in well.shares]
        return well_page(parts, well.result, command, given, [*own, *errors], in_site=False)

    if len(wells) == 1:
        return {path: page(wells[0], [error for _, error in failures])}
    targets = {
        well.name: path.with_stem(f"{path.stem}-{n}-{file_name_of(well.name)}") for n, well in enumerate(wells, 1)
    }
    results = {well.name: well.result for well in wells if well.result}
    first, links = wells[0].shares[0], {name: target.name for name, target in targets.items()}
    own = {(share.source, error): None for well in wells for share in well.shares for error in share.errors}
    checksums = [(first.source, first.checksum), *given]
    index = index_page(results, links, [*failures, *own], Display(first.units), first.about, command, checksums)
    return {path: index, **{targets[well.name]: page(well) for well in wells}}


def well_page(
    parts: Sequence[FilePart],
    repeats: WellResult | None,
    command: str,
    given: Checksums,
    failures: Sequence[str],
    in_site: bool,
) -> bytes:
    """A well's report, from the `parts` of its files. Only the first `MOST_DETAILED` tests are shown in full.

    It cites the `command`, and the checksums of the files and of the tables that were `given`. A page that is
    `in_site` links back to the batch's index.
    """
    first = parts[0]
    show, traces = Display(first.units), [trace for part in parts for trace in part.traces]
    well = next((part.well for part in parts if part.header is not None), first.well)
    detailed, room = [], MOST_DETAILED
    for part in parts:
        if room > 0:
            detailed.append((part, part.tests[:room]))
            room -= max(len(part.tests), 1)
    others = dict.fromkeys(other for part in parts for other in part.others)
    count = sum(len(part.summary.rows) for part in parts)
    return page(
        "well.html",
        name=first.name,
        parts=parts,
        detailed=detailed,
        count=count,
        undetailed=count - sum(len(tests) for _, tests in detailed),
        about=first.about,
        well=well,
        geometry=_geometry(well, show) if well else [],
        diagram=diagram_of(well, show) if well else None,
        repeats=repeats,
        conclusion=tables.conclusion(repeats, show) if repeats else None,
        transmissivity=show.text(repeats.conductivity * well.open_length, "transmissivity")
        if repeats and well
        else None,
        repeats_sentence=tables.repeats_sentence(repeats, show) if repeats else "",
        rules=tables.field_rules_table(repeats) if repeats else None,
        overlay=picture(overlay_plot(first.name, traces)) if len(traces) > 1 else None,
        reasons=list(dict.fromkeys(reason for part in parts for reason in part.reasons)),
        limits=tables.LIMITS_OF_INTERVAL,
        failures=failures,
        in_site=in_site,
        command=command,
        checksums=[*((part.source, part.checksum) for part in parts), *others, *given],
    )


def _geometry(well: Well, show: Display) -> list[tuple[str, str | None]]:
    """What was not given is None; a default that enters the result is shown as one."""
    rows: list[tuple[str, str | None]] = []
    for item in WELL_FIELDS + (PULSE_FIELDS if well.shut_in else ()):
        if well.shut_in and item.name == "casing_radius":
            rows.append(("Equivalent casing radius", show.text(well.casing_radius, "length")))
            continue
        value = getattr(well, item.name)
        text = None if value is None else show.exact(value, item.kind)
        default = value is not None and value == getattr(Well, item.name, None)
        rows.append(
            (
                item.name.replace("_", " ").capitalize().replace("Shut in", "Shut-in"),
                f"{text} (default)" if default else text,
            )
        )
    return rows


def index_page(
    wells: Mapping[str, WellResult],
    links: Mapping[str, str],
    failures: Sequence[tuple[str, str]],
    show: Display,
    about: Mapping[str, str],
    command: str,
    given: Checksums,
) -> bytes:
    """A batch's front page: the table and plots of its wells, with `links` to their reports by name."""
    return page(
        "index.html",
        wells=tables.wells_table(wells, show),
        links=links,
        without=[name for name in links if name not in wells],
        pictures=[picture(plot) for plot in site_plots(wells, show)],
        failures=failures,
        about=about,
        command=command,
        checksums=given,
    )
