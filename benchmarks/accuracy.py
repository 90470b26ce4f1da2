"""Error and interval coverage on fresh simulated wells: ``python -m benchmarks.accuracy``."""

import json
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from pathlib import Path
from typing import Any

import click

from tests.support.scoring import Score, score_batch, score_seeds
from tests.support.sites import KINDS, draw_well, write_site
from tests.support.well_scores import score_wells, split_by_skin, well_figures

_SHARES = ("close", "covered", "doubtful", "fail skin")


def _run_site(folder: Path, seeds: range) -> tuple[Any, Any]:
    """Draw a well of each kind for each seed, and run `slug batch` on their files. Gives the results and the truth."""
    with ProcessPoolExecutor() as pool:
        truth = write_site(folder, list(pool.map(draw_well, *zip(*product(KINDS, seeds)))))
    command = ["batch", folder / "loggers", "--wells", folder / "wells.csv", "--out", folder / "results", "--json"]
    batch = subprocess.run([sys.executable, "-m", "slugcli", *map(str, command)], capture_output=True, check=False)
    if not batch.stdout:
        raise click.ClickException(f"the batch gave no results:\n{batch.stderr.decode(errors='replace')}")
    return json.loads(batch.stdout), truth


def _print_wells(results: Any, truth: Any) -> None:
    scores = score_wells(results, truth)
    clean, skinned = split_by_skin(scores)
    groups = {kind: [s for s in clean if s.kind == kind] for kind in dict.fromkeys(s.kind for s in clean)}
    groups |= {"all without a skin": clean, "with a skin": skinned}
    print(" " * 18 + "".join(f"  {heading:>6}" for heading in well_figures(scores)))
    for label, group in groups.items():
        if group:
            figures = well_figures(group).items()
            cells = (f"{value:>{max(len(key), 6)}{'.0%' if key in _SHARES else '.3g'}}" for key, value in figures)
            print(f"{label:18}  " + "  ".join(cells))
    print("Close: within 10%, or 20% with a draining pack. Silently wrong: over 20% off, uncovered and unflagged.")
    shown = sum(score.fails_skin or score.covered for score in skinned)
    print(f"Of {len(skinned)} wells with a skin, {shown} fail that check or are covered.")
    for score in scores:
        if score.silently_wrong:
            print(f"Silently wrong: {score.name}, with K {score.ratio:.2f} times the truth")


def _print_tests(score: Score) -> None:
    for name, value in score.figures().items():
        print(f"{name:28}{value:.4g}")


@click.command()
@click.option("--seed", default=10_000, help="That of the first well.")
@click.option("--each", default=16, help="Wells of each kind from the independent simulator.")
@click.option("--wells", default=400, help="Wells with slug's own physics.")
@click.option("--keep", type=Path, metavar="DIR", help="A new folder for the simulator's files and their results.")
@click.option("--batch", nargs=2, type=Path, metavar="RESULTS TRUTH", help="Score a results.json instead.")
def main(seed: int, each: int, wells: int, keep: Path | None, batch: tuple[Path, Path] | None) -> None:
    if batch:
        results, truth = (json.loads(path.read_text("utf-8")) for path in batch)
        print("Each well's K")
        _print_wells(results, truth)
        print("\nEach test on its own")
        _print_tests(score_batch(results, truth))
        return
    if keep and keep.exists():
        raise click.BadParameter(f"{keep} exists; name a new folder.", param_hint="--keep")
    if each:
        print("The independent simulator: each well's K")
        with tempfile.TemporaryDirectory() as scratch:
            _print_wells(*_run_site(keep or Path(scratch), range(seed, seed + each)))
    if wells:
        print("\nslug's own physics, which tries detection and fitting only: each test on its own")
        _print_tests(score_seeds(range(seed, seed + wells)))


if __name__ == "__main__":
    main()
