"""Walk through a record, from one disturbance to the next."""

from bisect import bisect_left
from dataclasses import dataclass, replace

import numpy as np

from slugcli.detection.classify import BRIEF, SMALL, SMALLEST, STEP, Baseline, baseline_of, judge
from slugcli.detection.event import FEWEST, SLACK, Event, measure
from slugcli.detection.noise import noise_of, spikes_of
from slugcli.detection.onsets import onsets_of
from slugcli.detection.results import Detection, Rejected, SlugTest
from slugcli.record import Array, Record

_SAME_SECONDS, _SAME_READINGS = 2.5 * SLACK, 6  # onsets this close belong to one disturbance


@dataclass(frozen=True)
class Outcome:
    """What became of the disturbance after reading `onset`."""

    onset: int
    before: Baseline
    event: Event | None
    verdict: SlugTest | str


class Finder:
    """Holds a record without its spikes, and the onsets in it. `static` is a static level that is known."""

    def __init__(self, record: Record, static: float | None = None) -> None:
        self.record = record
        self.static = 0.0 if static is None and record.static_is_zero else static
        self.noise = noise_of(record.time, record.level)
        spikes = spikes_of(record.time, record.level, self.noise)
        self.time, self.level = np.delete(record.time, spikes), np.delete(record.level, spikes)
        sizes = record.level[spikes] - np.interp(record.time[spikes], self.time, self.level)
        self.rejected = [Rejected(float(t), float(size), "a spike") for t, size in zip(record.time[spikes], sizes)]
        self.usable = np.ones(len(self.time), dtype=bool)
        self.every_onset = onsets_of(self.time, self.level, max(self.noise, SMALLEST / 14))
        self.onsets = self._grouped(self.every_onset)

    def find(self) -> Detection:
        outcomes = self._walk()
        largest = max((abs(o.verdict.displacement) for o in outcomes if isinstance(o.verdict, SlugTest)), default=0.0)
        tests = []
        for outcome, following in zip(outcomes, [*(o.onset for o in outcomes[1:]), len(self.time) - 1]):
            verdict = outcome.verdict
            if isinstance(verdict, SlugTest) and abs(verdict.displacement) < min(0.08 * largest, 0.05):
                verdict = "a small disturbance beside the record's tests"
            if isinstance(verdict, SlugTest):
                tests.append(verdict)
            elif outcome.onset >= 0 or verdict not in (SMALL, STEP, BRIEF):
                first = max(outcome.onset, 0)
                moves = self.level[first : following + 1] - self.level[first]
                size = moves[np.argmax(np.abs(moves))]
                size = moves[-1] if verdict == STEP and abs(moves[-1]) > 0.2 * abs(size) else size
                self.rejected.append(Rejected(float(self.time[outcome.onset + 1]), float(size), verdict))
        listed = [item for item in self.rejected if abs(item.size) >= SMALLEST]
        return Detection(tuple(tests), tuple(sorted(listed, key=lambda item: item.time)), self.noise)

    def _grouped(self, onsets: list[int]) -> list[int]:
        """One onset per disturbance, after -1 for the record's own beginning."""
        grouped, previous = [-1], None
        for onset in onsets:
            apart = previous is None or (
                onset - previous > _SAME_READINGS and self.time[onset] - self.time[previous] > _SAME_SECONDS
            )
            if apart:
                grouped.append(onset)
            previous = onset
        if len(grouped) > 1 and self._under_way(grouped[1], (grouped[2:] or [len(self.time) - 1])[0]):
            del grouped[1]
        return grouped

    def _under_way(self, onset: int, stop: int) -> bool:
        """Whether an early onset is only the first fall of a record that begins displaced."""
        moves = self.level[onset : stop + 1] - self.level[onset]
        farthest = int(np.argmax(np.abs(moves)))
        if self.static is not None:
            away = self.level[onset] - self.static
            return bool(abs(away) > 0.4 * abs(moves[farthest]) and away * moves[-1] < 0 and onset < 0.3 * stop)
        if abs(moves[-1]) < 0.4 * abs(moves[farthest]):
            return False
        arrival = int(np.argmax(np.abs(moves) > 0.7 * abs(moves[farthest])))
        return arrival > 2 and onset < max(arrival / 2, 3)

    def _walk(self) -> list[Outcome]:
        outcomes: list[Outcome] = []
        stops = [*self.onsets[1:], len(self.time) - 1]
        position = 0
        while position < len(self.onsets):
            onset = self.onsets[position]
            before = self._before(onset, outcomes)
            outcome = self.assess(onset, stops[position], before)
            outcome, position = self._past_knocks(outcome, stops, position)
            outcome = self._in_stages(outcome, outcomes, stops[position])
            outcomes.append(outcome)
            position += 1
        return outcomes

    def assess(self, onset: int, stop: int, before: Baseline, skip: int = 0) -> Outcome:
        """Measure and judge the readings from `onset` (-1 for the record's beginning) to `stop`."""
        span = slice(max(onset, 0), stop + 1)
        time, level = self.time[span][self.usable[span]], self.level[span][self.usable[span]]
        if len(time) < FEWEST + (onset >= 0):
            return Outcome(onset, before, None, BRIEF)
        base = float(np.median(level[-max(len(level) // 20, 1) :])) if before.level is None else before.level
        if np.abs(level - base).max() < 8 * self.noise:
            return Outcome(onset, before, None, SMALL)
        event = measure(time, level, base, self.noise, self._beginning(time, level - base) if onset < 0 else None, skip)
        if event is None:
            return Outcome(onset, before, None, BRIEF if abs(level[-1] - base) < 0.5 * np.ptp(level) else STEP)
        return Outcome(onset, before, event, judge(event, time, level, before, self.noise))

    @staticmethod
    def _beginning(time: Array, height: Array) -> tuple[float, float]:
        """The start of a record that begins displaced: 0 if its times count from there, else some time before."""
        half = float(time[np.argmax(np.abs(height) < 0.5 * abs(height[0]))] - time[0]) or float(time[-1] - time[0])
        if 0 <= time[0] <= SLACK * max(3 * (time[1] - time[0]), 0.5 * half):
            return 0.0, 0.0
        return float(time[0]) - 0.7 * half, float(time[0])

    def _before(self, onset: int, outcomes: list[Outcome]) -> Baseline:
        if onset < 0:
            return Baseline(self.static, given=self.static is not None)
        now, last = float(self.time[onset]), outcomes[-1]
        quiet_from = last.event.clean if last.event else self.time[min(last.onset + _SAME_READINGS, onset)]
        if last.onset < 0 and not isinstance(last.verdict, SlugTest):
            quiet_from = self.time[0]
        elif last.event:
            quiet_from += (now - quiet_from) / 2 / SLACK
        first = min(int(np.searchsorted(self.time, quiet_from)), onset)
        before = baseline_of(self.time[first : onset + 1], self.level[first : onset + 1], self.noise)
        test = last.verdict
        if isinstance(test, SlugTest) and test.rough_fit.envelope(now) > max(
            0.03 * abs(test.displacement), 3 * self.noise
        ):
            leftover = float(np.median(self.level[onset - 2 : onset + 1])) - test.static_level
            earlier = (*test.earlier[-2:], (test.rough_fit.start, test.displacement))
            before = Baseline(
                test.static_level, self.noise, count=last.before.count, leftover=leftover, earlier=earlier
            )
        return before if self.static is None else replace(before, level=self.static, given=True)

    def _past_knocks(self, outcome: Outcome, stops: list[int], position: int) -> tuple[Outcome, int]:
        """Carry an unfinished recovery on past brief knocks, leaving their readings out."""
        event = outcome.event
        if event is None or event.rough_fit.envelope(float(self.time[stops[position]])) < 0.01 * abs(
            event.rough_fit.amplitude
        ):
            return outcome, position
        size = abs(event.rough_fit.at(event.clean) - (outcome.before.level or event.rough_fit.level))
        knocks, last = [], position
        while last + 1 < len(stops) and (length := self._knock(stops[last], stops[last + 1], outcome.onset, size)):
            knocks.append(slice(stops[last] + 1, stops[last] + length))
            last += 1
        if not knocks:
            return outcome, position
        for knock in knocks:
            self.usable[knock] = False
        longer = self.assess(outcome.onset, stops[last], outcome.before)
        if isinstance(longer.verdict, SlugTest):
            reach = longer.verdict.end
            if last == position + 1 or self.time[knocks[-1].start] < reach:
                for knock in knocks:
                    moves = self.level[knock.start : knock.stop + 1] - self.level[knock.start - 1]
                    moved = float(moves[np.argmax(np.abs(moves))])
                    self.rejected.append(Rejected(float(self.time[knock.start]), moved, "a knock during a test"))
                return longer, last
            longer, last = self._past_knocks(outcome, [*stops[:last]], position)
        else:
            longer, last = outcome, position
        for knock in knocks[last - position :]:
            self.usable[knock] = True
        return longer, last

    def _knock(self, onset: int, stop: int, began: int, size: float) -> int:
        """After how many readings the level is back on its course, or 0 if it is not soon."""
        length = 3
        # Several onsets may be one disturbance: the level must stay on its course after the last of them.
        following = self.every_onset[bisect_left(self.every_onset, stop) - 1]
        while length < following - onset + 2:
            length *= 2
        while onset + 2 * length <= stop and length <= max((onset - began) // 3, 3):
            sides = np.r_[max(onset - length, began + 1) : onset + 1, onset + length : onset + 2 * length + 1]
            time = (self.time[sides] - self.time[onset]) / (self.time[onset + length] - self.time[onset])
            if time[-1] - time[0] > 6 or min(-time[0], time[-1] - 1) < 0.3:
                return 0  # across a gap, any two stretches can be joined
            error = self.level[sides] - np.polyval(np.polyfit(time, self.level[sides], 2), time)
            knock = float(np.abs(self.level[onset : onset + length] - self.level[onset]).max())
            if np.abs(error).max() < 3.5 * self.noise + 0.005 * size and (knock < 0.5 * size or length <= 6):
                return length
            length *= 2
        return 0

    def _in_stages(self, outcome: Outcome, outcomes: list[Outcome], stop: int) -> Outcome:
        """Join the stages of a pour or of a snagged slug: the level returns to where it stood before the first."""
        event, level = outcome.event, outcome.before.level
        if event is None or level is None:
            return outcome
        best, gap = None, 0.5 * abs(event.rough_fit.level - level) if self.static is None else np.inf
        for back, earlier in enumerate(reversed(outcomes[-8:]), 1):
            waited = self.time[outcome.onset] - self.time[earlier.onset]
            if earlier.onset < 0 or waited > 0.5 * event.rough_fit.half_time:
                break
            unfinished = isinstance(earlier.verdict, str) or earlier.verdict.recovered < 0.3
            if not unfinished or earlier.before.level is None:
                break
            off = abs(event.rough_fit.level - earlier.before.level)
            if off < gap and abs(self.level[outcome.onset] - earlier.before.level) > 0.1 * abs(
                event.rough_fit.amplitude
            ):
                best, gap = back, off
        if best is None:
            return outcome
        first = outcomes[-best]
        joined = self.assess(first.onset, stop, first.before, skip=outcome.onset - first.onset + 1)
        if isinstance(joined.verdict, str):
            return outcome
        del outcomes[-best:]
        return joined
