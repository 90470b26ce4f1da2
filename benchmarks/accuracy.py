"""Detection, error and interval coverage on fresh simulated wells: ``python -m benchmarks.accuracy``."""

import json
from pathlib import Path

import click

from tests.support.scoring import score_batch, score_seeds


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
