"""Results as console tables, JSON, CSV, plots and HTML, and their safe writing."""
