"""Fill in the templates. Jinja escapes every value, so users' text stays text."""

import base64
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import PurePath
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from slugcli import __version__
from slugcli.errors import printable
from slugcli.output.report.content import LIMITS, Checksums, Letterhead, SiteReport, WellReport
from slugcli.units import with_powers


@cache
def _templates() -> Environment:
    environment = Environment(
        loader=PackageLoader("slugcli.output"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["data_uri"] = lambda png: "data:image/png;base64," + base64.b64encode(png).decode()
    environment.filters["file_name"] = lambda source: PurePath(source).name
    environment.filters["powers"] = with_powers
    return environment


def page(template: str, head: Letterhead, checksums: Checksums, **values: Any) -> bytes:
    """A template of `output/templates`, filled with the `values`, as UTF-8. It cites the inputs' `checksums`."""
    values |= {"version": __version__, "head": head, "checksums": [*checksums, *head.given]}
    return printable(_templates().get_template(template).render(values)).encode()


def well_page(report: WellReport, head: Letterhead, in_site: bool) -> bytes:
    """A well's report. One that is `in_site` links back to the batch's index."""
    return page("well.html", head, report.checksums, well=report, limits=LIMITS, in_site=in_site)


def index_page(site: SiteReport, links: Mapping[str, str], head: Letterhead, checksums: Checksums = ()) -> bytes:
    """A batch's front page: the table and plots of its wells, with `links` to their reports by name."""
    listed: Sequence[str] = [row[0] for row in site.wells.rows]
    without = [name for name in links if name not in listed]
    return page("index.html", head, checksums, site=site, links=links, without=without)
