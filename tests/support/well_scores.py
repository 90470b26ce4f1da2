"""Set each well's K, as a batch gives it, beside the truth."""

import math
from dataclasses import dataclass
from statistics import mean, median

TOLERANCE = 0.1
PACK_TOLERANCE = 0.2  # the pack's storage and the water table leave K less sure
FAR_OFF = 0.2


@dataclass(frozen=True)
class WellScore:
    """One well. With no K, it counts as outside the tolerance, uncovered and doubtful."""

    name: str
    kind: str
    troubles: tuple
    ratio: float = math.inf  # K over the true K
    covered: bool = False
    width: float = math.inf
    doubtful: bool = True
    fails_skin: bool = False
    lower_limit: bool = False

    @property
    def close(self):
        return abs(self.ratio - 1) <= (PACK_TOLERANCE if "pack" in self.troubles else TOLERANCE)

    @property
    def silently_wrong(self):
        """Far off and uncovered, with no doubt and no word of a skin. Lesser failed checks are no excuse."""
        return abs(self.ratio - 1) > FAR_OFF and not (self.covered or self.doubtful or self.fails_skin)


def score_wells(results, truth):
    """A batch's results.json against a truth.json. Where K is a lower limit, the interval is still taken as given."""
    found, scores = {well["well"]: well for well in results["wells"]}, []
    for name, true in truth.items():
        kind = true.get("kind", "plain")
        known = name, kind, tuple(true.get("troubles", [kind]))
        well = found.get(name, {})
        if not well.get("K_m_per_s"):
            scores.append(WellScore(*known))
            continue
        low, high = well["K_interval_m_per_s"]
        scores.append(
            WellScore(
                *known,
                ratio=well["K_m_per_s"] / true["K_m_per_s"],
                covered=low <= true["K_m_per_s"] <= high,
                width=high / low,
                doubtful=well["doubtful"],
                fails_skin=any(check["name"] == "skin" and not check["passed"] for check in well["checks"]),
                lower_limit=well["bound"] == "lower",
            )
        )
    return scores


def split_by_skin(scores):
    """The wells without a skin, and those with one, whose K no slug test can give closely."""
    return [s for s in scores if "skin" not in s.troubles], [s for s in scores if "skin" in s.troubles]


def well_figures(scores):
    return {
        "wells": len(scores),
        "close": mean(score.close for score in scores),
        "median K/true": median(score.ratio for score in scores),
        "covered": mean(score.covered for score in scores),
        "high/low": median(score.width for score in scores),
        "doubtful": mean(score.doubtful for score in scores),
        "fail skin": mean(score.fails_skin for score in scores),
        "silently wrong": sum(score.silently_wrong for score in scores),
    }
