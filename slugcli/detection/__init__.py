"""`Record` to tests. Nothing here knows the well: thresholds come from the record's own noise and sampling."""
