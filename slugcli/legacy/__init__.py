"""The 1992 SLUG program: its cards in, its calculation, SLUG.OUT out, and its user's rules for picking points."""
