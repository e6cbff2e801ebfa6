"""The job that people really do: their own species, with adults, a trend and a habitat."""

from rpa_core import load_case
from rpa_core.estimation.plain_facts import Facts, model_from_facts
from rpa_core.scenario.scenario import Scenario


def _from_facts(name: str, facts: Facts) -> Scenario:
    return Scenario.checked({"name": name, "model": model_from_facts(facts), "facts": facts})


def _own(species: Scenario, adults: float, trend: float, hectares: float) -> Scenario:
    """Under the current method, so the rebound is not known."""
    placed = (
        species.with_method("current").set("recovery.start", adults).set("habitat.available_ha", hectares)
    )
    return placed.with_growth(trend, observed=True)


_DARTER = Facts(lifespan=4, maturity=1, eggs=100, adult_survival=0.4, length_mm=60)
_TURTLE = Facts(lifespan=70, maturity=16, eggs=10, adult_survival=0.95)
JOBS = {
    "Darter": _own(_from_facts("Darter", _DARTER), 8_000, 0.98, 20),
    "Redhorse": _own(load_case("black-redhorse"), 2_500, 0.99, 200),
    "Turtle": _own(_from_facts("Turtle", _TURTLE).set("habitat.density", 0.0005), 300, 0.99, 400),
}
