"""Mutate the fixtures and run them through slug: ``python -m benchmarks.fuzz --minutes 5``.

A finding is a traceback, a numerical warning, a run of over five seconds, or a K that is no positive number. Its input
is kept in ``build/fuzz``.
"""

import random
import tempfile
import time
import traceback
import warnings
from pathlib import Path

import click

from tests.support.mutation import ROOT, SAMPLES, mutate, run


@click.command()
@click.option("--minutes", default=5.0)
@click.option("--seed", default=0)
def main(minutes: float, seed: int) -> None:
    warnings.simplefilter("error")
    rng, end, runs = random.Random(seed), time.monotonic() + 60 * minutes, 0
    findings: set[str] = set()
    with tempfile.TemporaryDirectory() as folder:
        while time.monotonic() < end:
            sample, began, runs = rng.choice(SAMPLES), time.monotonic(), runs + 1
            path = Path(folder) / sample.name
            path.write_bytes(mutate(sample.read_bytes(), rng))
            try:
                run(path)
                finding = f"slow on {sample.name}" if time.monotonic() - began > 5 else ""
            except Exception as error:
                own = [frame for frame in traceback.extract_tb(error.__traceback__) if str(ROOT) in frame.filename][-1]
                finding = f"{type(error).__name__} at {Path(own.filename).name}:{own.lineno}"
            if finding and finding not in findings:
                findings.add(finding)
                kept = ROOT / "build" / "fuzz" / f"{seed}-{runs}" / sample.name
                kept.parent.mkdir(parents=True, exist_ok=True)
                kept.write_bytes(path.read_bytes())
                print(finding, kept)
            path.unlink()
    print(f"{runs} runs, {len(findings)} findings")
    raise SystemExit(bool(findings))


if __name__ == "__main__":
    main()
