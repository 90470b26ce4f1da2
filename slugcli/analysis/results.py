"""What the analysis of one file holds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from slugcli.legacy.deck import Deck
from slugcli.legacy.listing import listing_text
from slugcli.methods.repeats import Repeats, Trial, compare_repeats
from slugcli.record import Record
from slugcli.result import Result, failed_names
from slugcli.well import Well

if TYPE_CHECKING:
    from slugcli.detection.results import Detection, SlugTest


@dataclass(frozen=True, eq=False, kw_only=True)
class Estimate:
    """One test with its results, in SI. A deck has no `test`, and does not give a start or H0."""

    number: int
    response: str
    static_level: float  # in the file's own sense
    direction: str | None
    results: tuple[Result, ...]
    preferred: Result | None
    reason: str
    test: "SlugTest | None" = None
    displacement: float | None = None
    left_out: Mapping[str, str] = field(default_factory=dict)
    failed: Mapping[str, str] = field(default_factory=dict)
    legacy: Result | None = None  # what the 1992 program gives
    deck: Deck | None = None  # and the deck that it gives it for
    override: str = ""
    notes: tuple[str, ...] = ()

    @property
    def start(self) -> float | None:
        return self.test.start if self.test else None

    @property
    def doubts(self) -> tuple[str, ...]:
        return (self.test.doubts if self.test else ()) + (self.preferred.doubts if self.preferred else ())

    @property
    def doubtful(self) -> bool:
        return bool(self.doubts)


@dataclass(frozen=True)
class Excluded:
    number: int
    start: float | None
    reason: str


@dataclass(frozen=True, eq=False, kw_only=True)
class Analysis:
    """`errors` are the results that were asked for and could not be had."""

    source: str
    name: str | None  # of the well
    well: Well | None
    tests: tuple[Estimate, ...]
    units: str
    checksum: str = ""
    record: Record | None = None
    detection: "Detection | None" = None
    excluded: tuple[Excluded, ...] = ()
    about: Mapping[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    errors: tuple[str, ...] = ()

    @property
    def trials(self) -> list[Trial]:
        return [
            Trial(
                estimate.preferred.method,
                estimate.preferred.conductivity,
                estimate.preferred.interval,
                estimate.doubtful,
                estimate.displacement,
                self.well.expected_displacement if self.well else None,
                estimate.test.leftover if estimate.test else 0.0,
                failed_names(estimate.preferred.checks),
            )
            for estimate in self.tests
            if estimate.preferred and estimate.preferred.conductivity
        ]

    @property
    def repeats(self) -> Repeats | None:
        return compare_repeats(trials) if (trials := self.trials) else None

    @property
    def conductivity(self) -> float | None:
        """The geometric mean of the tests' preferred K."""
        return repeats.conductivity if (repeats := self.repeats) else None

    def listing(self, screen: bool = False) -> str:
        """SLUG.OUT, or the 1992 screen. Several tests each get a line above their part."""
        parts = []
        for estimate in self.tests:
            if len(self.tests) > 1:
                parts.append(
                    f" TEST {estimate.number}, {estimate.direction} HEAD, FROM {estimate.start:.1f} S\n".upper()
                )
            no_result = " THE 1992 METHODS GIVE NO RESULT FOR THIS TEST\n"
            parts.append(listing_text(estimate.legacy, screen) if estimate.legacy else no_result)
        return "".join(parts) or " EVERY TEST IS EXCLUDED\n"
