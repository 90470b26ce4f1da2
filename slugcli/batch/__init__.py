"""Analyse a folder of files on all cores."""
