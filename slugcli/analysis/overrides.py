"""Apply the overrides table to the tests that were detected."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from slugcli.analysis.estimate import Excluded
from slugcli.detection.detect import nearest_test, place_test
from slugcli.detection.results import Detection, SlugTest
from slugcli.errors import AnalysisError, InputError
from slugcli.notes import Note, Quantity, info
from slugcli.readers.overrides_table import Override
from slugcli.record import Record


@dataclass(frozen=True)
class Chosen:
    """A test to analyse. `rule` is all that the overrides table says of it."""

    number: int
    test: SlugTest
    rule: Override


def apply_overrides(
    record: Record, found: Detection, overrides: Sequence[Override]
) -> tuple[list[Chosen], list[Excluded]]:
    """Tests keep the numbers that they were detected with; added ones are numbered on from there."""
    tests: dict[int, SlugTest | None] = dict(enumerate(found.tests, 1))
    merged: dict[int, Override] = {}
    for override in overrides:
        for number in _numbers(override, found, tests, record.source):
            given = {
                key: value for key, value in vars(override).items() if value not in (None, "") and value is not False
            }
            merged[number] = replace(merged.get(number, override), **given)
    chosen, excluded = [], []
    for number, test in tests.items():
        rule = merged.get(number, Override("", ""))
        if rule.exclude:
            excluded.append(Excluded(number, test.start if test else rule.start, rule.reason or "no reason given"))
            continue
        if (rule.start, rule.end, rule.static_level) != (None, None, None):
            static = None if rule.static_level is None else record.sense * rule.static_level
            try:
                test = place_test(record, test, static, rule.start, rule.end)
            except (InputError, AnalysisError) as error:
                raise type(error)(f"{rule.place}: {error}") from None
        assert test is not None
        chosen.append(Chosen(number, test, rule))
    return sorted(chosen, key=lambda item: item.test.start), excluded


def _numbers(override: Override, found: Detection, tests: dict[int, SlugTest | None], source: str) -> list[int]:
    if override.test is not None:
        if override.test > len(found.tests):
            raise InputError(
                f"{override.place}: there is no test {override.test}; {source} has {len(found.tests)}. "
                "To add a test, leave its number empty and give its start."
            )
        return [override.test]
    if override.start is None:
        return list(tests)
    if near := nearest_test(found, override.start):
        return [found.tests.index(near) + 1]
    tests[len(tests) + 1] = None
    return [len(tests)]


def note_of(*rules: Override) -> Note | None:
    """What the rules set, with their reasons; None if they set nothing."""
    clauses: list[list[str | Quantity]] = []
    for rule in rules:
        values = (
            ("start", rule.start, "time"),
            ("end", rule.end, "time"),
            ("static level", rule.static_level, "length"),
        )
        own: list[list[str | Quantity]] = [
            [f"{name} ", Quantity(value, kind, None)] for name, value, kind in values if value is not None
        ]
        if rule.method:
            own.append([f"method {rule.method}"])
        if own and rule.reason:
            own[-1].append(f" ({rule.reason})")
        clauses += own
    parts = [part for clause in clauses for part in (", ", *clause)][1:]
    return info("override", *parts) if parts else None
