"""Simulators, writers of logger files and scoring, shared by the tests and the benchmarks."""
