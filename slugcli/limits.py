"""Sizes beyond which input is refused. All lie well above real use."""

MAX_BYTES = 2**30  # of one file, which is read into memory whole
MAX_ROWS = 10_000_000  # nearly four months at a reading a second
MAX_COLUMNS = 1_000  # a logger has a few channels
MAX_DECK_BYTES = 2**24  # room for the most points, each on a card of 80 columns
MAX_DECK_POINTS = 100_000  # a typed deck has tens
MAX_DECK_PEAKS = 1_000  # an oscillation dies away within tens
MAX_MAGNITUDE = 1e15  # of any number; near it a float stops holding every whole number
MIN_MAGNITUDE = 1e-30  # of a quantity other than zero; the products of smaller ones could round to zero
