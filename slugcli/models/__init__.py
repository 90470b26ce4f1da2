"""Pure array functions in SI. Nothing here reads, fits or prints."""
