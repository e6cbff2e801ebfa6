"""One result at a time, for scripts. Each is a section of `assess(scenario)`.

Adults are of both sexes. Risks, harms and changes are fractions.
"""

from collections.abc import Sequence

from rpa_core.analyses.elasticity import Elasticities
from rpa_core.analyses.extinction import ExtinctionCurve
from rpa_core.analyses.growth import MeanGrowth
from rpa_core.analyses.habitat import HabitatNeed
from rpa_core.analyses.harm import AllowableHarm
from rpa_core.analyses.outlook import Outlook
from rpa_core.assessment import assess
from rpa_core.scenario.habitat_settings import AreaRule
from rpa_core.scenario.scenario import Scenario


def mean_growth(scenario: Scenario) -> MeanGrowth:
    """λ of the mean matrix, a year, with its stable structure, reproductive value and generation time.

    Args:
        scenario: Its rates are calibrated to its growth rate, if it has one, and then changed.

    Example:
        >>> round(mean_growth(load_case("black-redhorse")).generation_time, 1)  # years
        8.2
    """
    return assess(scenario).growth


def check_model(scenario: Scenario) -> tuple[str, ...]:
    """Sentences about anything odd in the life cycle, and about any setting that was given but is not used.

    Args:
        scenario: The model is checked at its current rates.

    Example:
        >>> check_model(load_case("black-redhorse"))
        ()
    """
    assessment = assess(scenario)
    return (*assessment.model_check, *assessment.overridden.values())


def elasticities(scenario: Scenario) -> Elasticities:
    """The per cent change in λ for a 1% change in each vital rate: of the mean matrix, and of drawn ones.

    Args:
        scenario: They are taken at its growth rate, with its changes.

    Example:
        >>> round(elasticities(load_case("black-redhorse")).of("survival").deterministic, 6)
        1.0
    """
    return assess(scenario).elasticities


def allowable_harm(scenario: Scenario, rates: Sequence[str] | None = None) -> list[AllowableHarm]:
    """The lasting cut in each rate or group, one at a time, that would use up all of the population's growth.

    A population at risk can bear less: see `assess(scenario).bearable`.

    Args:
        scenario: Only a growth rate over 1 allows any.
        rates: Keys such as "s1", groups, or "survival", "fecundity" or "all". By default, every group.

    Example:
        >>> (harm,) = allowable_harm(load_case("carmine-shiner"), ["survival"])
        >>> round(harm.direct, 3), round(1 - 1 / 2.3, 3)
        (0.565, 0.565)
    """
    return assess(scenario).allowable_harm(rates)


def extinction_curve(scenario: Scenario) -> ExtinctionCurve:
    """The risk of a stable population against its adults, and the minimum viable population (MVP).

    Args:
        scenario: Its `risk` settings give the threshold (adults), horizon (years) and catastrophes.

    Example:
        >>> curve = extinction_curve(load_case("black-redhorse").with_risk(accepted=0.05))
        >>> round(curve.probability(adults=curve.mvp), 2)
        0.05
    """
    return assess(scenario).curve


def habitat_need(
    scenario: Scenario, adults: float | None = None, rule: AreaRule | None = None
) -> HabitatNeed:
    """The minimum area for population viability (MAPV), in hectares, and the animals of each class.

    Args:
        scenario: It needs body lengths (mm), or a density (adults per m²).
        adults: By default, the recovery target.
        rule: When in the year a class's room is measured. By default, as `habitat.rule` says.

    Example:
        >>> round(habitat_need(load_case("black-redhorse"), adults=1720).mapv_ha, 1)
        14.5
    """
    return assess(scenario).habitat_need(adults, rule)


def recovery_forecast(scenario: Scenario) -> Outlook:
    """Today's population on its trend: its risk of extinction, and its years to the target.

    Args:
        scenario: Without `recovery.start` and a growth rate, the result is a what-if.

    Example:
        >>> declining = load_case("black-redhorse").set("recovery.start", 300).set("growth.rate", 0.9)
        >>> forecast = recovery_forecast(declining)
        >>> forecast.extinction_risk, forecast.median_year
        (1.0, None)
    """
    return assess(scenario).outlook
