"""What the analysis of one file holds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from slugcli.analysis.estimate import Estimate, Excluded
from slugcli.analysis.well_stage import WellTest, analyze_well
from slugcli.methods.repeats import WellResult
from slugcli.notes import Note, sentences
from slugcli.record import Record
from slugcli.well import Well

if TYPE_CHECKING:
    from slugcli.detection.results import Detection


@dataclass(frozen=True, eq=False, kw_only=True)
class Analysis:
    """Plain data in SI. `errors` are the results that were asked for and could not be had."""

    source: str
    name: str | None  # of the well
    well: Well | None
    tests: tuple[Estimate, ...]
    units: str  # the system that the user works in, "m" or "ft"
    checksum: str = ""
    record: Record | None = None  # after its corrections
    detection: "Detection | None" = None
    excluded: tuple[Excluded, ...] = ()
    about: Mapping[str, str] = field(default_factory=dict)
    remarks: tuple[Note, ...] = ()
    errors: tuple[str, ...] = ()

    @property
    def notes(self) -> tuple[str, ...]:
        """The remarks as plain sentences, in metres."""
        return sentences(self.remarks)

    @property
    def well_tests(self) -> list[WellTest]:
        """This file's tests as the well's stage takes them."""
        clock = self.record.clock if self.record else None
        return [WellTest(self.source, clock, self.well, estimate) for estimate in self.tests]

    @cached_property
    def repeats(self) -> WellResult | None:
        """The well's result from this file alone."""
        return analyze_well(self.well_tests)

    @property
    def conductivity(self) -> float | None:
        """The geometric mean of the tests' preferred K."""
        return self.repeats.conductivity if self.repeats else None
