"""What a worker does for one file, and then for one well."""

import os
import pickle
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

from slugcli.analysis.files import analyze_file
from slugcli.analysis.results import Analysis
from slugcli.analysis.settings import Settings
from slugcli.errors import OutputError, SlugError, printable, unexpected
from slugcli.methods.repeats import Repeats, Trial
from slugcli.output.as_csv import csv_text, error_row, summary_rows
from slugcli.output.as_json import analysis_json, dumps
from slugcli.output.console import warnings_of
from slugcli.output.saving import text_bytes, writing


@dataclass(frozen=True)
class Job:
    folder: Path
    out: Path
    staging: Path
    scratch: Path
    settings: Settings
    plot_format: str | None
    report: bool
    command: str
    tables: tuple[tuple[str, str], ...]  # the names and checksums of the tables given

    def write(self, name: str, data: bytes) -> None:
        with writing(self.out / name):
            (self.staging / name).parent.mkdir(parents=True, exist_ok=True)
            (self.staging / name).write_bytes(data)


@dataclass(frozen=True)
class FileTask:
    number: int
    name: str
    stem: str  # of its outputs


@dataclass(frozen=True)
class FileDone:
    """The little that the parent needs, with its parts of results.json and summary.csv ready to write."""

    task: FileTask
    json: str
    csv: str
    errors: tuple[str, ...]
    well: str | None = None
    units: str | None = None
    trials: tuple[Trial, ...] = ()
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class WellTask:
    name: str
    stem: str
    numbers: tuple[int, ...]  # of its files
    repeats: Repeats | None
    failures: tuple[str, ...]


def do_file(job: Job, task: FileTask) -> FileDone:
    name = printable(task.name)
    try:
        analysis = analyze_file(job.folder / task.name, job.settings, name)
        analysis = replace(analysis, name=analysis.name or _own_name(name))
        done = FileDone(
            task,
            dumps(analysis_json(analysis), indent=None),
            csv_text(summary_rows(analysis)),
            analysis.errors,
            analysis.name,
            analysis.units,
            tuple(analysis.trials),
            tuple(warnings_of(analysis)),
        )
        _draw(job, task, analysis)
        job.write(f"{task.stem}.OUT", text_bytes(analysis.listing()))
        return done
    except OutputError:
        raise
    except Exception as error:  # one file never stops the rest
        if not isinstance(error, SlugError) and os.environ.get("SLUG_DEBUG"):
            raise
        text = printable(str(error) if isinstance(error, SlugError) else unexpected(error))
        text, well = text if name in text else f"{name}: {text}", _listed_well(job, name)
        entry = dumps({"source": name, "error": text}, indent=None)
        return FileDone(task, entry, csv_text([error_row(name, text, well)]), (text,), well)


def _own_name(name: str) -> str:
    """With no table, each file is a well of its own; a SLUG.IN1 is named for its folder."""
    path = PurePosixPath(name)
    return str(path.parent) if path.name.upper() == "SLUG.IN1" and path.parent.name else str(path.with_suffix(""))


def _listed_well(job: Job, name: str) -> str | None:
    entry = job.settings.description.entry_if_clear(name)
    return entry.cells["well"] if entry else None


def _draw(job: Job, task: FileTask, analysis: Analysis) -> None:
    if not (job.plot_format or job.report):
        return
    from slugcli.output.plots.figures import analysis_sheet
    from slugcli.output.report.parts import file_part

    part = file_part(analysis, pictures=job.report)
    if job.plot_format:
        job.write(f"{task.stem}.{job.plot_format}", analysis_sheet(analysis, job.plot_format))
    with writing(job.out):
        (job.scratch / str(task.number)).write_bytes(pickle.dumps(part))


def do_well(job: Job, task: WellTask) -> None:
    from slugcli.output.plots.figures import overlay_sheet
    from slugcli.output.report.pages import well_page

    parts = [pickle.loads((job.scratch / str(number)).read_bytes()) for number in task.numbers]
    traces = [trace for part in parts for trace in part.traces]
    if job.plot_format and len(traces) > 1:
        job.write(f"{task.stem}.{job.plot_format}", overlay_sheet(task.name, traces, job.plot_format))
    if job.report:
        job.write(f"{task.stem}.html", well_page(parts, task.repeats, job.command, job.tables, task.failures, True))
