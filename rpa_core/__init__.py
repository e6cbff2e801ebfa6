"""Recovery potential assessment from a matrix population model.

    scenario = load_case("black-redhorse")
    curve = extinction_curve(scenario.with_risk(catastrophe=0.15, threshold=50))
    curve.mvp, curve.mvp_interval, curve.probability(adults=500)

The names exported here are the public interface. Submodules are internal and may change.
"""

from rpa_core.errors import InputError, NotAvailable
from rpa_core.extinction import extinction_curve
from rpa_core.growth import mean_growth
from rpa_core.habitat import habitat_need
from rpa_core.harm import allowable_harm
from rpa_core.model_check import check_model
from rpa_core.recovery import recovery_forecast
from rpa_core.scenario import Scenario
from rpa_core.scenario_file import CASES, load_case, load_scenario, save_scenario
from rpa_core.sensitivity import elasticities

__version__ = "1.0.0"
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
