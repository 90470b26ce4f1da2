"""Run a batch: every file, then every well, then the site."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from slugcli.analysis.settings import Settings
from slugcli.batch.inputs import Inputs, find_inputs
from slugcli.batch.pool import in_order
from slugcli.batch.results_folder import INDEX, RESULTS, SUMMARY, WELLS, Results, open_results
from slugcli.batch.worker import FileDone, FileTask, Job, WellTask, do_file, do_well
from slugcli.errors import InputError, printable, quoted
from slugcli.methods.repeats import Repeats, Trial, compare_repeats
from slugcli.output import as_csv
from slugcli.output.as_json import SCHEMA, dumps, repeats_json
from slugcli.output.saving import checksums, save, writing
from slugcli.readers.folder import natural_key
from slugcli.readers.wells_table import matches_file
from slugcli.units import Display

Progress = Callable[[Iterable[Any], int, str], Iterable[Any]]  # wraps so many items, under a title


@dataclass(frozen=True)
class Request:
    folder: Path
    out: Path
    settings: Settings
    tables: Sequence[Path | None]  # the wells, overrides and curves that were given
    jobs: int = 1
    plot_format: str | None = None
    site_plot: Path | None = None
    report: bool = False
    command: str = ""


@dataclass
class _Well:
    tasks: list[FileTask] = field(default_factory=list)
    trials: list[Trial] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)


@dataclass
class Site:
    """What a batch found. `wells` has those with a K."""

    inputs: Inputs
    wells: dict[str, Repeats] = field(default_factory=dict)
    failures: list[tuple[str, str]] = field(default_factory=list)  # file and error
    warnings: list[str] = field(default_factory=list)
    show: Display = field(default_factory=Display)


def run_batch(request: Request, progress: Progress) -> Site:
    settings = request.settings
    site = Site(find_inputs(request.folder, request.tables))
    names = site.inputs.names
    if not names:
        raise InputError(f"{request.folder} holds no deck and no logger file. Name the folder of the exports.")
    for override in settings.overrides:
        if not any(matches_file(override.file, name) for name in names):
            raise InputError(
                f"{override.place}: no file under {request.folder} is {quoted(override.file)}. Correct it."
            )
    with open_results(request.out, request.folder, request.tables) as results:
        job = Job(
            request.folder,
            request.out,
            results.staging,
            results.scratch,
            settings,
            request.plot_format,
            request.report,
            request.command,
            checksums(request.tables),
        )
        stems = (results.claim(re.sub(r"\.in1$", "", name, flags=re.IGNORECASE)) for name in names)
        tasks = (FileTask(number, *pair) for number, pair in enumerate(zip(names, stems)))
        with closing(in_order(do_file, job, tasks, min(request.jobs, len(names)))) as done:
            wells = _write_tables(progress(done, len(names), "Files"), results, site, settings)
        sheet = None
        if request.plot_format or request.report:
            sheet = _draw_site(request, job, results, site, wells, progress)
        results.place()
        if request.site_plot and sheet:
            save({request.site_plot: sheet})
    if table := settings.description.table:
        idle = dict.fromkeys(entry.cells["well"] for entry in table.entries if entry.cells["well"] not in wells)
        if idle and not settings.description.name:
            site.warnings.append(f"Warning: no file was read for these wells of {table.name}: {', '.join(idle)}.")
    return site


def _write_tables(files: Iterable[FileDone], results: Results, site: Site, settings: Settings) -> dict[str, _Well]:
    """Each file's rows are written as they come, so that memory does not grow with the folder."""
    wells: dict[str, _Well] = {}
    units = settings.description.units
    with (
        writing(results.out),
        (results.staging / SUMMARY).open("w", encoding=as_csv.ENCODING, newline="") as summary,
        (results.staging / RESULTS).open("w", encoding="utf-8") as stream,
    ):
        summary.write(as_csv.csv_text([as_csv.SUMMARY_COLUMNS]))
        stream.write(f'{{"schema": {SCHEMA}, "files": [')
        for done in files:
            summary.write(done.csv)
            stream.write(f"{',' * bool(done.task.number)}\n{done.json}")
            site.failures += [(printable(done.task.name), error) for error in done.errors]
            site.warnings += done.warnings
            units = units or done.units
            if done.well is not None:
                well = wells.setdefault(done.well, _Well())
                well.tasks += [done.task] if done.units else []
                well.trials += done.trials
                well.failures += done.errors
        site.show = Display(units or "m")
        wells = {name: wells[name] for name in sorted(wells, key=natural_key)}
        site.wells = {name: compare_repeats(well.trials) for name, well in wells.items() if well.trials}
        entries = (
            dumps({"well": name, "files": [task.name for task in wells[name].tasks], **repeats_json(repeats)}, None)
            for name, repeats in site.wells.items()
        )
        stream.write('\n], "wells": [\n' + ",\n".join(entries) + "\n]}\n")
        rows = [as_csv.WELLS_COLUMNS, *(as_csv.well_row(name, repeats) for name, repeats in site.wells.items())]
        (results.staging / WELLS).write_bytes(as_csv.csv_text(rows).encode(as_csv.ENCODING))
    return wells


def _draw_site(
    request: Request, job: Job, results: Results, site: Site, wells: dict[str, _Well], progress: Progress
) -> bytes | None:
    """The wells' pages and plots, and the site's. Returns the site's plot, if one is drawn."""
    from slugcli.output.plots.figures import site_sheet
    from slugcli.output.report.pages import index_page

    tasks = list(_well_tasks(wells, site, results))
    with closing(in_order(do_well, job, tasks, min(request.jobs, len(tasks)))) as done:
        for _ in progress(done, len(tasks), "Wells"):
            pass
    sheet = site_sheet(site.wells, site.show, request.plot_format) if request.plot_format and site.wells else None
    if sheet:
        job.write(f"{results.claim('site')}.{request.plot_format}", sheet)
    if request.report:
        links = {task.name: f"{task.stem}.html" for task in tasks}
        about = job.settings.description.shared_about()
        job.write(INDEX, index_page(site.wells, links, site.failures, site.show, about, job.command, job.tables))
    return sheet


def _well_tasks(wells: dict[str, _Well], site: Site, results: Results) -> Iterator[WellTask]:
    for name, well in wells.items():
        if well.tasks:
            numbers = tuple(task.number for task in well.tasks)
            stem = results.claim(f"wells/{_file_name(name)}")
            yield WellTask(name, stem, numbers, site.wells.get(name), tuple(well.failures))


def _file_name(well: str) -> str:
    """A well's name as one that every system takes."""
    name = re.sub(r"[^\w-]+", "_", well).strip("_-")[:60] or "well"
    return f"{name}_" if re.fullmatch(r"con|prn|aux|nul|(com|lpt)\d", name, re.IGNORECASE) else name
