"""Pumping tests, on the readers, the fitting and the `Result` of the slug tests."""
