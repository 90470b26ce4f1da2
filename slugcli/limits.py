"""Sizes beyond which input is refused. All lie well above real use."""

MAX_BYTES = 2**30
MAX_ROWS = 10_000_000
MAX_COLUMNS = 1_000
MAX_DECK_BYTES = 2**24
MAX_DECK_POINTS = 100_000
MAX_DECK_PEAKS = 1_000
MAX_MAGNITUDE = 1e15
