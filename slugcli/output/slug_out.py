"""An analysis as the text of the 1992 program."""

from slugcli.analysis.results import Analysis
from slugcli.legacy.listing import listing_text


def listing_of(analysis: Analysis, screen: bool = False) -> str:
    """SLUG.OUT, or the 1992 screen. Several tests each get a line above their part."""
    parts = []
    for estimate in analysis.tests:
        if len(analysis.tests) > 1:
            parts.append(f" TEST {estimate.number}, {estimate.direction} HEAD, FROM {estimate.start:.1f} S\n".upper())
        if estimate.legacy:
            parts.append(listing_text(estimate.legacy, screen))
        else:
            parts.append(" THE 1992 METHODS GIVE NO RESULT FOR THIS TEST\n")
    return "".join(parts) or " EVERY TEST IS EXCLUDED\n"
