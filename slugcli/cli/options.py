"""The options that several commands share, and help that lists options in groups."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

import click

from slugcli.fields import ABOUT_FIELDS, READING_FIELDS, WELL_FIELDS, Field

F = TypeVar("F", bound=Callable[..., Any])
PATH = click.Path(path_type=Path, readable=False)
UNITS_HELP = "A quantity carries its unit, as in 2in, 0.05m, 3e-6/ft, 805cm3 or 3h."


class Option(click.Option):
    def __init__(self, *args: Any, group: str, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.group = group


class Command(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        groups: dict[str, list[tuple[str, str]]] = {}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (record := parameter.get_help_record(ctx)):
                groups.setdefault(getattr(parameter, "group", "Help"), []).append(record)
        for title, records in groups.items():
            with formatter.section(title):
                formatter.write_dl(records, col_max=28)


def option(group: str, *names: str, **settings: Any) -> Callable[[F], F]:
    return click.option(*names, cls=Option, group=group, **settings)


def together(*decorators: Callable[[Any], Any]) -> Callable[[F], F]:
    def apply(function: F) -> F:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return apply


def field_options(group: str, fields: Iterable[Field]) -> Callable[[F], F]:
    return together(*(option(group, item.option, metavar=item.kind.upper(), help=item.help) for item in fields))


def units_option(group: str) -> Callable[[F], F]:
    choice = click.Choice(["m", "ft"], case_sensitive=False)
    return option(group, "--units", type=choice, help="The unit of bare lengths, and of the display.")


json_option = option("Output", "--json", "as_json", is_flag=True, help="Print JSON, in SI, and nothing else.")
wells_option = option("Well", "--wells", type=PATH, metavar="FILE", help="A table of wells, as CSV or xlsx.")
well_options = together(
    wells_option,
    option("Well", "--well", metavar="NAME", help="The table's row to use; without a table, the well's name."),
    field_options("Well", WELL_FIELDS),
    units_option("Well"),
)
reading_options = field_options("Record", READING_FIELDS)
window_options = together(
    option("Record", "--static-level", metavar="LEVEL", help="In place of the detected one, as the file counts it."),
    option("Record", "--start", metavar="TIME", help="Analyse the one test that begins here, as in 135s."),
    option("Record", "--end", metavar="TIME", help="Use no reading after this."),
)
in2_option = option(
    "Analysis",
    "--in2",
    type=PATH,
    metavar="FILE",
    help="The Bouwer-Rice curves. Default: SLUG.IN2 beside the input, else the built-in table.",
)
analysis_options = together(
    option(
        "Analysis",
        "--method",
        multiple=True,
        metavar="NAME",
        help="Repeatable. Default: all that suit. van-der-kamp, bouwer-rice, hvorslev, cooper, springer-gelhar, "
        "butler, kipp, kgs, butler-zhan, kgs-inertial.",
    ),
    option("Analysis", "--head-range", nargs=2, type=float, metavar="LOW HIGH", help="H/H0 of the straight lines."),
    option("Analysis", "--overrides", type=PATH, metavar="FILE", help="A table of corrections to single tests."),
    in2_option,
)
about_options = field_options("For the report", ABOUT_FIELDS)
