"""Bouwer and Rice (1976) and Hvorslev (1951): one line, two shape factors."""

from dataclasses import replace

from slugcli.legacy.overdamped import line_result
from slugcli.methods.method import Case, Method, needs_steady_return
from slugcli.methods.segment import straight_segment
from slugcli.models.shape import Shape, bouwer_rice_shape, hvorslev_shape
from slugcli.result import Result


def _line(name: str, case: Case, shape: Shape) -> Result:
    well, segment = case.well, straight_segment(case)
    result = line_result(name, segment, shape, well.storage_radius, well.open_length, case.show)
    working = result.working
    if well.storage_radius != well.casing_radius:
        radius = case.show.text(well.storage_radius, "length", 4)
        working = (f"with the filter pack, rc = sqrt[(1 - n) rc^2 + n rw^2] = {radius}", *working)
    if well.anisotropy != 1:
        working = (f"rw is scaled by sqrt(Kz/Kr) to {case.show.text(well.scaled_radius, 'length', 4)}", *working)
    return replace(result, working=working, points=(segment.time, segment.level))


BOUWER_RICE = Method(
    "bouwer-rice",
    "Bouwer and Rice (1976); Bouwer (1989); Zlotnik (1994)",
    lambda case: _line("bouwer-rice", case, bouwer_rice_shape(case.well, case.curves)),
    "log-level",
    rank=3,
    merit="its straight line allows for the water table and can pass over the filter pack's drainage",
    objections=(needs_steady_return,),
)
HVORSLEV = Method(
    "hvorslev",
    "Hvorslev (1951)",
    lambda case: _line("hvorslev", case, hvorslev_shape(case.well)),
    "log-level",
    rank=2,
    merit="it needs only a straight line",
    objections=(needs_steady_return,),
)
