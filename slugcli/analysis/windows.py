"""Detect a record's tests and set their windows as the user says."""

import numpy as np

from slugcli.analysis.settings import Settings
from slugcli.detection.detect import detect
from slugcli.detection.noise import without_spikes
from slugcli.detection.passages import Reader
from slugcli.detection.placing import place
from slugcli.detection.results import Detection, SlugTest
from slugcli.detection.whole_record import Explained, explain
from slugcli.errors import AnalysisError, InputError
from slugcli.readers.overrides_table import Override
from slugcli.record import Record


def detect_as_told(record: Record, settings: Settings) -> Detection:
    """The record's tests, with the start, the end and the static level that the options give."""
    return detect(record, _as_height(record, settings.static_level), settings.start, settings.end)


def _as_height(record: Record, level: float | None) -> float | None:
    return None if level is None else record.sense * level


class Windows:
    """Places the tests of one record. It explains the record once, however many of them are overridden."""

    def __init__(self, record: Record, settings: Settings) -> None:
        self._record, self._settings = record, settings
        self._explained: dict[tuple[int, float | None], Explained] = {}

    def placed(self, test: SlugTest | None, rule: Override) -> SlugTest:
        """A test with what the rule sets, and else what the options set. `test` is None for one that was missed."""
        if test and (rule.start, rule.end, rule.static_level) == (None, None, None):
            return test
        record, settings, end = self._record, self._settings, rule.end
        if end is None and settings.start is not None:
            end = settings.end
        elif end is None and settings.end is not None:
            record = record.part(slice(int(np.searchsorted(record.time, settings.end, side="right"))))
        given = settings.static_level if rule.static_level is None else rule.static_level
        static = self._known(given)
        # A static level changes the account only of a record's beginning, which has no baseline of its own.
        has_baseline = test is not None and test.bracket[0] > record.time[0]
        explained = self._explanation(record, self._known(settings.static_level) if has_baseline else static)
        try:
            return place(record, explained, test, static, rule.start, end, hold_static=given is not None)
        except (InputError, AnalysisError) as error:
            raise type(error)(f"{rule.place}: {error}") from None

    def _known(self, given: float | None) -> float | None:
        return 0.0 if given is None and self._record.static_is_zero else _as_height(self._record, given)

    def _explanation(self, record: Record, static: float | None) -> Explained:
        key = (len(record.time), static)
        if key not in self._explained:
            self._explained[key] = explain(Reader(without_spikes(record)[0], static))
        return self._explained[key]
