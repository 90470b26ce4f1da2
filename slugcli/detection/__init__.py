"""From a `Record` to its tests, by explaining the whole record (docs/detection.md). Nothing here knows the well."""
