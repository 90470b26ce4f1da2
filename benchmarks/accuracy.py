"""Detection, error and interval coverage on fresh simulated wells: ``python -m benchmarks.accuracy``."""

import json
from pathlib import Path

import click

import slugcli
from benchmarks.scoring import Score, score_batch
from benchmarks.synthetic import random_case
from slugcli.output.as_json import analysis_json


def score_seeds(seeds: range) -> Score:
    score = Score()
    for case in map(random_case, seeds):
        try:
            found = analysis_json(slugcli.analyze(case.record, case.well))["tests"]
        except slugcli.SlugError:
            found = []
        score.add(found, case.tests, case.conductivity)
    return score


@click.command()
@click.option("--seed", default=10_000, help="That of the first well.")
@click.option("--wells", default=400)
@click.option("--batch", nargs=2, type=Path, metavar="RESULTS TRUTH", help="Score a results.json instead.")
def main(seed: int, wells: int, batch: tuple[Path, Path] | None) -> None:
    if batch:
        score = score_batch(*(json.loads(path.read_text("utf-8")) for path in batch))
    else:
        score = score_seeds(range(seed, seed + wells))
    for name, value in score.figures().items():
        print(f"{name:28}{value:.4g}")


if __name__ == "__main__":
    main()
