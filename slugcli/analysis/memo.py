"""Remember the stages of one file's analysis, so that a small change to its overrides repeats little of it."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

T = TypeVar("T")
_ROUNDS_KEPT = 5  # enough for an undo to be instant; a long drag makes hundreds that are never asked for again


class Memo:
    """Results by stage and key. It serves one file with one set of options; only the overrides may differ."""

    def __init__(self) -> None:
        self._kept: dict[Hashable, tuple[int, Any]] = {}  # each with the round that last used it
        self._round = 0

    def get(self, key: Hashable, compute: Callable[[], T]) -> T:
        """What `compute` gives, or gave before for this key."""
        value: T = self._kept[key][1] if key in self._kept else compute()
        self._kept[key] = self._round, value
        return value

    def next_round(self) -> None:
        """Forget what the last few analyses have not used."""
        self._round += 1
        self._kept = {key: kept for key, kept in self._kept.items() if self._round - kept[0] <= _ROUNDS_KEPT}
