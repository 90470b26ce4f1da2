"""From one input file to its results: read, detect, apply the user's corrections, and run the methods."""
