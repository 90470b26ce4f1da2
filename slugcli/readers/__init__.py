"""Bytes to `Record`: source (bytes, text) -> grid (cells) -> table (headings) -> columns -> body -> logger."""
