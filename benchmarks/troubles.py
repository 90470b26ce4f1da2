"""Detection on fresh records with the troubles of real ones: ``python -m benchmarks.troubles``."""

from dataclasses import astuple, fields

import click

from tests.support.scoring import Found, score_troubles
from tests.support.troubles import KINDS


@click.command()
@click.option("--seed", default=20_000, help="That of the first record of each kind.")
@click.option("--records", default=200, help="Of each kind.")
def main(seed: int, records: int) -> None:
    print(f"{'':14}", *(f"{field.name:>16}" for field in fields(Found)))
    for kind in KINDS:
        print(f"{kind:14}", *(f"{count:16}" for count in astuple(score_troubles(kind, range(seed, seed + records)))))


if __name__ == "__main__":
    main()
