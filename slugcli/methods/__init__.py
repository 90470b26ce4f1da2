"""Fit a model to a slug test and return a `Result` with its checks."""
