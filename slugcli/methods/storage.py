"""The models with elastic storage: Cooper, Kipp, KGS, and KGS with inertia. They differ in two switches."""

import math
from dataclasses import replace
from functools import partial

from slugcli.fitting import Parameter
from slugcli.methods.method import (
    STORAGE_SPREAD,
    TYPICAL_STORAGE,
    Case,
    Method,
    needs_confined,
    needs_full_penetration,
    needs_steady_return,
    needs_submerged_screen,
    needs_unconfined,
    with_radial_flow,
    without_inertia,
)
from slugcli.methods.whole_curve import (
    WholeFit,
    conductivity_parameter,
    fit_whole,
    inertia_checks,
    length_parameter,
    whole_result,
)
from slugcli.models.aquifer import RADIAL, modes_of
from slugcli.models.response import response
from slugcli.models.shape import hvorslev_shape
from slugcli.record import Array
from slugcli.result import Check, Result, within

PLAUSIBLE_STORAGE = (1e-7, 2e-2)  # 1/m: from sound rock to plastic clay


def _run(name: str, case: Case, radial: bool, inertial: bool) -> Result:
    well, show = case.well, case.show
    modes, given = RADIAL if radial else modes_of(well), well.specific_storage
    columns = [0, 1, 2, *([] if given else [3]), *([4] if inertial else [])]

    def model(time: Array, values: Array) -> Array:
        length = math.exp(values[-1]) if inertial else 0.0
        return response(time, well, modes, math.exp(values[0]), given or math.exp(values[1]), length)[:, columns]

    own = [conductivity_parameter(case, math.log(200) if radial else hvorslev_shape(well).factor)]
    own += [] if given else [Parameter(math.log(TYPICAL_STORAGE), STORAGE_SPREAD, low=math.log(1e-12), high=0.0)]
    own += [length_parameter(case)] if inertial else []
    whole = fit_whole(case, model, own)
    strained = whole.fit.rmse > 2 * case.test.noise
    if not given and abs(whole.fit.values[1] - own[1].start) > (1 if strained else 2) * STORAGE_SPREAD:
        # The data insist on an unusual storage, so the prior must not hold it back.
        own = [replace(p, start=float(x), centre=p.centre or p.start) for p, x in zip(own, whole.fit.values)]
        whole = fit_whole(case, model, [own[0], replace(own[1], spread=2 * STORAGE_SPREAD), *own[2:]])

    values: dict[str, float | None] = {"Ss_per_m": given}
    intervals, checks, notes = {}, [], []
    flow = "radial flow" if radial else "flow to a partly penetrating screen"
    working = [
        f"H/H0 transforms to G / (1 + s G), with G = {'(Le/g) s + F + ' * inertial}rc^2 Omega(s) / (2 b K) for {flow}"
    ]
    if given:
        working.append(f"Ss = {show.text(given, 'storage')}, as given")
    else:
        checks.append(_storage_check(whole))
        if whole.fit.determines(1):
            values["Ss_per_m"] = storage = math.exp(whole.fit.values[1])
            intervals["Ss_interval_per_m"] = whole.fit.interval(1)
            working.append(f"fitted Ss = {show.text(storage, 'storage')}")
        else:
            notes.append("The readings do not determine the specific storage; K's interval allows for that.")
    if inertial:
        values["effective_length_m"] = length = math.exp(whole.fit.values[len(own) - 1])
        working.append(f"fitted effective length Le = {show.text(length, 'length', 4)}")
        checks += inertia_checks(case, whole, len(own) - 1)
    return whole_result(name, case, whole, values, checks, working, notes, intervals)


def _storage_check(whole: WholeFit) -> Check:
    check = within(
        "storage",
        "Specific storage (1/m)",
        math.exp(whole.fit.values[1]),
        PLAUSIBLE_STORAGE,
        "The fitted storage is implausible, which is a sign of a skin around the screen: K may be the skin's. "
        "Develop the well and test again.",
    )
    return check if not check.passed or whole.fit.determines(1) else replace(check, value=None)


COOPER = Method(
    "cooper",
    "Cooper, Bredehoeft and Papadopulos (1967)",
    partial(_run, "cooper", radial=True, inertial=False),
    "log-time",
    rank=5,
    merit="it fits the whole recovery with storage, for a screen through a confined aquifer",
    objections=(needs_confined, needs_full_penetration, needs_steady_return),
)
KIPP = Method(
    "kipp",
    "Kipp (1985)",
    partial(_run, "kipp", radial=True, inertial=True),
    "linear",
    rank=6,
    merit="it fits the whole response with inertia and storage, for a screen through a confined aquifer",
    objections=(needs_confined, needs_full_penetration),
    needless=(without_inertia,),
)
KGS = Method(
    "kgs",
    "Hyder et al. (1994)",
    partial(_run, "kgs", radial=False, inertial=False),
    "log-time",
    rank=5,
    merit="it fits the whole recovery with storage and the screen's place in the aquifer",
    objections=(needs_steady_return, needs_submerged_screen),
    needless=(with_radial_flow,),
)
_ALL_OF_IT = "it fits the whole response with inertia, storage and the screen's place in the aquifer"
BUTLER_ZHAN = Method(
    "butler-zhan",
    "Butler and Zhan (2004)",
    partial(_run, "butler-zhan", radial=False, inertial=True),
    "linear",
    rank=6,
    merit=_ALL_OF_IT,
    objections=(needs_confined,),
    needless=(with_radial_flow, without_inertia),
)
KGS_INERTIAL = Method(
    "kgs-inertial",
    "Hyder et al. (1994) with the inertia of Butler and Zhan (2004); this project's own combination",
    partial(_run, "kgs-inertial", radial=False, inertial=True),
    "linear",
    rank=6,
    merit=_ALL_OF_IT,
    objections=(needs_unconfined, needs_submerged_screen),
    needless=(without_inertia,),
)
