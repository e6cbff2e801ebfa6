"""Recovery potential assessment from a matrix population model.

    scenario = load_case("black-redhorse")
    curve = extinction_curve(scenario.with_risk(catastrophe=0.15, threshold=50))
    curve.mvp, curve.mvp_interval, curve.probability(adults=500)

The names exported here are the public interface. Submodules are internal and may change.
"""

from rpa_core.analyses.elasticity import elasticities
from rpa_core.analyses.extinction import extinction_curve
from rpa_core.analyses.growth import mean_growth
from rpa_core.analyses.habitat import habitat_need
from rpa_core.analyses.harm import allowable_harm
from rpa_core.analyses.model_check import check_model
from rpa_core.analyses.recovery import recovery_forecast
from rpa_core.scenario.files import CASES, load_case, load_scenario, save_scenario
from rpa_core.scenario.scenario import Scenario
from rpa_core.support.errors import InputError, NotAvailable

__version__ = "1.1.0"
__all__ = [
    "CASES",
    "InputError",
    "NotAvailable",
    "Scenario",
    "allowable_harm",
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
