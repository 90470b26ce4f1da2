"""Plots, drawn without a display and legible in greyscale."""
