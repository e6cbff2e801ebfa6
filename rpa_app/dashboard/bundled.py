"""The species that every visitor starts with: an invented example, and the published cases."""

from functools import cache

from rpa_core.estimation.plain_facts import Facts, model_from_facts
from rpa_core.scenario.files import CASES, load_case
from rpa_core.scenario.scenario import Scenario
from rpa_core.support.messages import say_name

EXAMPLE = "example"
BUNDLED = (EXAMPLE, *CASES)


@cache
def bundled(key: str) -> Scenario:
    if key != EXAMPLE:
        return load_case(key)
    # Its risk is middling, so that every slider shows in both directions.
    facts = Facts(lifespan=8, maturity=2, eggs=400, adult_survival=0.6, length_mm=110)
    return Scenario.checked(
        {
            "name": say_name("Example minnow (invented)"),
            "method": "current",
            "model": model_from_facts(facts),
            "facts": facts,
            "growth": {"rate": 1.03, "observed": True},
            "recovery": {"start": 1_500},
            "habitat": {"available_ha": 6},
        }
    )


def species_of(baseline: Scenario) -> str:
    """The key of the bundled species that it was made from, or else one for the user's own."""
    known = (
        key for key in BUNDLED if (bundled(key).name, bundled(key).model) == (baseline.name, baseline.model)
    )
    return next(known, f"own:{baseline.name}")
