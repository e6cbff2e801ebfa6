"""Recovery potential assessment from a matrix population model.

    assessment = assess(load_case("black-redhorse").with_risk(catastrophe=0.15, threshold=50))
    print(assessment)
    assessment.target, assessment.outlook.extinction_risk, assessment.curve.probability(adults=500)

The names exported here are the public interface. Submodules are internal and may change.
"""

from rpa_core.assessment import assess
from rpa_core.functions import (
    allowable_harm,
    check_model,
    elasticities,
    extinction_curve,
    habitat_need,
    mean_growth,
    recovery_forecast,
)
from rpa_core.scenario.files import CASES, load_case, load_scenario, save_scenario
from rpa_core.scenario.scenario import Scenario
from rpa_core.support.errors import InputError, NotAvailable

__version__ = "1.2.0"
__all__ = [
    "CASES",
    "InputError",
    "NotAvailable",
    "Scenario",
    "allowable_harm",
    "assess",
    "check_model",
    "elasticities",
    "extinction_curve",
    "habitat_need",
    "load_case",
    "load_scenario",
    "mean_growth",
    "recovery_forecast",
    "save_scenario",
]
