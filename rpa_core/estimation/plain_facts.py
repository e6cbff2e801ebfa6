"""An age model from what a field guide says. Gaps are filled by rules of thumb for fishes.

Adult mortality is 4.899 × (maximum age)^-0.916 (Then et al. 2015). L∞ and the length at maturity follow from
the greatest length (Froese and Binohlan 2000). Juveniles die in inverse proportion to their length (Lorenzen
2000). First-year survival is that of a stable population; calibration solves it again for the trend.
"""

import math

import numpy as np
from scipy import special

from rpa_core.estimation.life_history import MAX_AGE, MAX_EGGS, lorenzen_survival, von_bertalanffy
from rpa_core.model.forms import AgeModel
from rpa_core.support.messages import numeral, say
from rpa_core.support.settings import Frozen, setting

HATCH_LENGTH_MM = 5.0
_RAREST_OLD_AGE, _COMMONEST_OLD_AGE = 1e-4, 0.7  # share of adults that reach the greatest age


class Facts(Frozen):
    lifespan: int = setting(
        ...,
        say("Lives up to"),
        say("The oldest age at which it breeds."),
        low=1,
        high=MAX_AGE,
        unit=say("years"),
    )
    maturity: int = setting(
        ...,
        say("Matures at"),
        say("The age at which most females first breed."),
        low=1,
        high=MAX_AGE,
        unit=say("years"),
    )
    eggs: float = setting(
        ...,
        say("Eggs or young a year"),
        say(
            "Of both sexes, for an average adult female. Add up her clutches; halve it if she breeds "
            "every other year."
        ),
        low=0.01,
        high=MAX_EGGS,
    )
    adult_survival: float | None = setting(
        None,
        say("Adult survival"),
        say(
            "The share of adults that live from one year to the next. Left empty, it follows from the "
            "lifespan."
        ),
        low=0.01,
        high=0.999,
    )
    length_mm: float | None = setting(
        None,
        say("Length of a large adult"),
        say("For a fish: it gives the room that each needs. Leave it empty for other animals."),
        low=10,
        high=20_000,
        unit="mm",
    )
    juvenile_survival: float | None = setting(
        None,
        say("Juvenile survival"),
        say(
            "Each year, from age 1 until maturity. Left empty, it follows from length, or else is the "
            "adults'."
        ),
        low=0.01,
        high=0.999,
    )


def adult_survival(facts: Facts) -> float:
    return facts.adult_survival or math.exp(-4.899 * facts.lifespan**-0.916)


def growth_curve(greatest_length_mm: float, maturity: int) -> tuple[float, float, float]:
    """L∞ and the length at maturity in mm, and the k that takes the curve through the latter."""
    asymptotic_cm = 10 ** (0.044 + 0.9841 * math.log10(greatest_length_mm / 10))
    mature_cm = 10 ** (0.8979 * math.log10(asymptotic_cm) - 0.0782)
    asymptotic, mature = 10 * asymptotic_cm, 10 * mature_cm
    return asymptotic, mature, math.log((asymptotic - HATCH_LENGTH_MM) / (asymptotic - mature)) / maturity


def _schedule(facts: Facts) -> tuple[list[float], list[float | None]]:
    """Survival from each age after the first year, and the length at each age from 0."""
    maturity = min(facts.maturity, facts.lifespan)
    adult = adult_survival(facts)
    juveniles = [facts.juvenile_survival or adult] * (maturity - 1)
    adults = [adult] * (facts.lifespan - maturity)
    if facts.length_mm is None:
        return juveniles + adults, [None] * (facts.lifespan + 1)
    asymptotic, _, k = growth_curve(facts.length_mm, maturity)
    lengths = von_bertalanffy(np.arange(facts.lifespan + 1), asymptotic, k, HATCH_LENGTH_MM)
    if facts.juvenile_survival is None:
        mean_adult_length = float(np.average(lengths[maturity:], weights=adult ** np.arange(len(adults) + 1)))
        m0 = -math.log(adult) * mean_adult_length
        juveniles = lorenzen_survival(lengths, m0, asymptotic, k)[1:maturity].tolist()
    return juveniles + adults, lengths.tolist()


def needed_first_year_survival(facts: Facts, growth: float = 1.0) -> float:
    """The first-year survival that gives this λ, by the Euler-Lotka equation. Over 1, none can."""
    ages = np.arange(1, facts.lifespan + 1)
    log_alive = np.cumsum(np.log(np.maximum([1, *_schedule(facts)[0]], 1e-300)))
    log_discounted = log_alive - ages * math.log(growth)
    maturity = min(facts.maturity, facts.lifespan)
    log_daughters = special.logsumexp(log_discounted[maturity - 1 :]) + math.log(facts.eggs / 2)
    return math.exp(min(-float(log_daughters), 600))


def model_from_facts(facts: Facts) -> AgeModel:
    later, lengths = _schedule(facts)
    survival = [min(needed_first_year_survival(facts), 1.0), *later, None]
    maturity = min(facts.maturity, facts.lifespan)
    classes = [
        {"survival": survival[age], "length_mm": length, "eggs": facts.eggs if age >= maturity else None}
        for age, length in enumerate(lengths)
    ]
    return AgeModel.checked({"classes": classes})


def contradictions(facts: Facts, growth: float = 1.0) -> dict[str, str]:
    """Why a fact cannot hold beside the others, by the fact's name. Empty if they all agree."""
    adult_years, reasons = facts.lifespan - facts.maturity, {}
    if adult_years < 0:
        return {
            "maturity": say(
                "It cannot mature at {maturity} if it lives only to {lifespan}.",
                maturity=facts.maturity,
                lifespan=facts.lifespan,
            )
        }
    if facts.adult_survival and adult_years:
        reaching = facts.adult_survival**adult_years
        if reaching < _RAREST_OLD_AGE:
            reasons["adult_survival"] = say(
                "At this survival, fewer than 1 adult in 10,000 would reach {lifespan}. Raise it, or "
                "shorten the lifespan.",
                lifespan=facts.lifespan,
            )
        elif reaching > _COMMONEST_OLD_AGE and adult_years > 1:
            reasons["adult_survival"] = say(
                "At this survival, {reaching} of adults would reach {lifespan}, so many would live "
                "longer. Lower it, or lengthen the lifespan.",
                reaching=numeral(reaching, ".0%"),
                lifespan=facts.lifespan,
            )
    if not reasons and needed_first_year_survival(facts, growth) > 1:
        reasons["eggs"] = say(
            "This is too few for the trend, even if every one lived to age 1. Raise it, or the "
            "survival of juveniles or adults."
        )
    return reasons


def filled_in(facts: Facts) -> dict[str, str]:
    """A sentence for each value that was estimated rather than given, by its name."""
    filled = {}
    if facts.adult_survival is None and facts.lifespan > facts.maturity:
        filled["adult_survival"] = say(
            "Adult survival, {survival}, is estimated from the lifespan by a rule for fishes (Then et "
            "al. 2015).",
            survival=numeral(adult_survival(facts), ".2f"),
        )
    if facts.juvenile_survival is None and facts.maturity > 1:
        filled["juvenile_survival"] = (
            say("Juvenile survival follows from length (Lorenzen 2000).")
            if facts.length_mm
            else say("Juvenile survival is taken to be the same as the adults'.")
        )
    if facts.length_mm:
        filled["growth_curve"] = say(
            "Length at each age is estimated from that of a large adult (Froese and Binohlan 2000), "
            "from {hatch_length_mm} mm at hatching.",
            hatch_length_mm=numeral(HATCH_LENGTH_MM, "g"),
        )
    return filled
