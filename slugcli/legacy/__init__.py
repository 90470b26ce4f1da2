"""The 1992 SLUG program: its cards in, its rules for them, and SLUG.OUT out."""
