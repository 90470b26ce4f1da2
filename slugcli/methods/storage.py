"""The models with elastic storage: Cooper, Kipp, KGS, and KGS with inertia. They differ in two switches."""

import math
from dataclasses import replace
from functools import partial

from slugcli.fitting import Fit, Parameter
from slugcli.methods.details import StorageDetails
from slugcli.methods.method import (
    STORAGE_SPREAD,
    TYPICAL_STORAGE,
    Case,
    PlotKind,
    SlugMethod,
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
from slugcli.models.model import EFFECTIVE_LENGTH, SPECIFIC_STORAGE
from slugcli.models.response import StorageModel
from slugcli.models.shape import RADIAL_FACTOR, hvorslev_shape
from slugcli.models.terms import WITH_INERTIA, WITHOUT_INERTIA
from slugcli.notes import info
from slugcli.result import Check, Result, within

PLAUSIBLE_STORAGE = (1e-7, 2e-2)  # 1/m: from sound rock to plastic clay
_STORAGE_BOUNDS = (1e-12, 1.0)  # 1/m: wide enough for a skin to show as an implausible value
_STRAINED = 2.0  # times the noise; a misfit beyond it may come from the prior of Ss


def _run(name: str, case: Case, radial: bool, inertial: bool) -> Result:
    whole = _fit(case, radial, inertial)
    found, storage = whole.fit, case.well.specific_storage
    intervals, checks, remarks = {}, [], []
    if not storage:
        checks.append(_storage_check(found))
        if found.determines(SPECIFIC_STORAGE):
            storage = found.values[SPECIFIC_STORAGE]
            intervals["Ss_interval_per_m"] = found.interval(SPECIFIC_STORAGE)
        else:
            text = "The readings do not determine the specific storage; K's interval allows for that."
            remarks.append(info("storage_undetermined", text))
    values = {"Ss_per_m": storage}
    if inertial:
        values["effective_length_m"] = found.values[EFFECTIVE_LENGTH]
        checks += inertia_checks(case, whole)
    details = StorageDetails(
        displacement=whole.displacement,
        start=whole.start,
        radial=radial,
        specific_storage=storage,
        storage_given=bool(case.well.specific_storage),
        effective_length=found.values.get(EFFECTIVE_LENGTH),
    )
    return whole_result(name, case, whole, details, values, checks, remarks, intervals)


def _fit(case: Case, radial: bool, inertial: bool) -> WholeFit:
    well, given = case.well, case.well.specific_storage
    model = StorageModel(well, RADIAL if radial else modes_of(well), WITH_INERTIA if inertial else WITHOUT_INERTIA)
    low, high = _STORAGE_BOUNDS
    storage = Parameter(
        SPECIFIC_STORAGE, given or TYPICAL_STORAGE, STORAGE_SPREAD, None, low, high, logarithmic=True, vary=not given
    )
    parameters = [conductivity_parameter(case, RADIAL_FACTOR if radial else hvorslev_shape(well).factor), storage]
    if inertial:
        parameters.append(length_parameter(case))
    (whole,) = fit_whole([case], model, parameters)
    found = whole.fit
    unusual = STORAGE_SPREAD if found.rmse > _STRAINED * case.test.noise else 2 * STORAGE_SPREAD
    if abs(math.log(found.values[SPECIFIC_STORAGE] / storage.start)) > unusual:
        # The data insist on an unusual storage, so the prior must not hold it back.
        wider = [replace(p, spread=2 * p.spread) if p is storage else p for p in parameters]
        again = [replace(p, start=found.values[p.name], centre=p.centre or p.start) for p in wider]
        (whole,) = fit_whole([case], model, again)
    return whole


def _storage_check(found: Fit) -> Check:
    check = within(
        "storage",
        "Specific storage (1/m)",
        found.values[SPECIFIC_STORAGE],
        PLAUSIBLE_STORAGE,
        "The fitted storage is implausible, which is a sign of a skin around the screen: K may be the skin's. "
        "Develop the well and test again.",
        flag="skin?",
    )
    return check if not check.passed or found.determines(SPECIFIC_STORAGE) else replace(check, value=None)


COOPER = SlugMethod(
    name="cooper",
    source="Cooper, Bredehoeft and Papadopulos (1967)",
    run=partial(_run, "cooper", radial=True, inertial=False),
    axes=PlotKind.LOG_TIME,
    rank=5,
    merit="it fits the whole recovery with storage, for a screen through a confined aquifer",
    objections=(needs_confined, needs_full_penetration, needs_steady_return),
)
KIPP = SlugMethod(
    name="kipp",
    source="Kipp (1985)",
    run=partial(_run, "kipp", radial=True, inertial=True),
    axes=PlotKind.LINEAR,
    rank=6,
    merit="it fits the whole response with inertia and storage, for a screen through a confined aquifer",
    objections=(needs_confined, needs_full_penetration),
    needless=(without_inertia,),
)
KGS = SlugMethod(
    name="kgs",
    source="Hyder et al. (1994)",
    run=partial(_run, "kgs", radial=False, inertial=False),
    axes=PlotKind.LOG_TIME,
    rank=5,
    merit="it fits the whole recovery with storage and the screen's place in the aquifer",
    objections=(needs_steady_return, needs_submerged_screen),
    needless=(with_radial_flow,),
)
_ALL_OF_IT = "it fits the whole response with inertia, storage and the screen's place in the aquifer"
BUTLER_ZHAN = SlugMethod(
    name="butler-zhan",
    source="Butler and Zhan (2004)",
    run=partial(_run, "butler-zhan", radial=False, inertial=True),
    axes=PlotKind.LINEAR,
    rank=6,
    merit=_ALL_OF_IT,
    objections=(needs_confined,),
    needless=(with_radial_flow, without_inertia),
)
KGS_INERTIAL = SlugMethod(
    name="kgs-inertial",
    source="Hyder et al. (1994) with the inertia of Butler and Zhan (2004); this project's own combination",
    run=partial(_run, "kgs-inertial", radial=False, inertial=True),
    axes=PlotKind.LINEAR,
    rank=6,
    merit=_ALL_OF_IT,
    objections=(needs_unconfined, needs_submerged_screen),
    needless=(without_inertia,),
)
