"""A scenario's inputs in words, for a report's appendix and for comparing scenarios."""

from collections.abc import Collection, Iterator, Sequence
from functools import partial
from typing import Any

from rpa_app.results.blocks import Cell, Table
from rpa_app.results.formats import exact, figures, percent, signed, span, yearly_change
from rpa_app.results.project import timing
from rpa_app.results.strategies import changes_text
from rpa_core import __version__
from rpa_core.analyses.recovery import uses_strategy_rates
from rpa_core.analyses.uncertainty import label_of
from rpa_core.model.forms import Estimate, MatrixModel, Model
from rpa_core.scenario.changes import Change, Event
from rpa_core.scenario.files import FORMAT
from rpa_core.scenario.growth import Range
from rpa_core.scenario.methods import METHODS, method_defaults
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import rates
from rpa_core.simulation.allometry import knows_max_growth
from rpa_core.simulation.area import has_lengths
from rpa_core.simulation.rebound import rebounds
from rpa_core.support.settings import Frozen, Setting

CLASS_COLUMNS = {
    "survival": "Survival",
    "duration": "Duration (years)",
    "moving_on": "Moving on",
    "fecundity": "Daughters per female",
    "recruit_fecundity": "Daughters per recruit",
    "eggs": "Eggs",
    "maturity": "Maturity",
    "length_mm": "Length (mm)",
    "end_length_mm": "End length (mm)",
}
# Settings whose 0 or "no" is a choice, not an option left off
_MEANT_WHEN_OFF = {
    "growth.observed",
    "recovery.start",
    "recovery.use_strategy_rates",
    "risk.shared_years",
    "risk.threshold",
    "simulation.seed",
    "variation.first_year_mortality_cv",
    "variation.mortality_cv",
}
READING_THE_MODEL = (
    "Survival is from each class to the next census. Any ± gives the yearly SD, and any range is uniform. "
    "Unless marked, such probabilities are beta and fecundities lognormal."
)


def shown(about: Setting, value: Any) -> str:
    if value is None:
        return "not set"
    if about.choices:
        return about.choices[value]
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value == 1 and about.unit in ("years", "adults"):
        return f"1 {about.unit.removesuffix('s')}"
    return percent(value, 6) if about.percent else f"{exact(value)} {about.unit}".strip()


def _has_no_bearing(scenario: Scenario, brief: bool) -> set[str]:
    """The settings, and whole sections, that no result in the report uses."""
    risk, species, habitat = scenario.risk, scenario.species, scenario.habitat
    is_one = not scenario.populations and risk.subpopulations == 1
    each_has_a_trend = rates.follows_the_weakest(scenario)
    has_area = has_lengths(scenario.model) or habitat.water == "observed"
    unused = {
        "risk.die_off": risk.drawn_die_off or not risk.catastrophe,
        "risk.drawn_die_off": not risk.catastrophe,
        "risk.catastrophe_rule": not risk.catastrophe,
        "risk.subpopulations": is_one or bool(scenario.populations),
        "risk.struck": is_one,
        "risk.shared_years": is_one,
        "risk.floor": risk.accepted is not None,
        "growth.rate": each_has_a_trend,
        "growth.observed": each_has_a_trend or scenario.growth.rate is None,
        "species.weight_equation": species.weight_g is None or species.max_growth is not None,
        "species.status": not knows_max_growth(species) or (brief and rebounds(scenario)),
        "species.decline_window": not knows_max_growth(species) or (brief and rebounds(scenario)),
        "recovery.target_from": scenario.recovery.target is not None,
        "recovery.within_years": brief,
        "logistic": brief or scenario.logistic.capacity is None,
        "habitat.water": not has_area,
        "habitat.rule": not has_lengths(scenario.model),
        "habitat.saturation": not habitat.units,
    }
    return {key for key, is_unused in unused.items() if is_unused}


def _settings(scenario: Scenario) -> Iterator[tuple[str, Setting, Any]]:
    for section, part in scenario:
        if isinstance(part, Frozen) and section != "life_history":
            yield from (
                (f"{section}.{name}", about, value) for name, value in part if (about := part.about(name))
            )


def _not_in_force(scenario: Scenario, brief: bool) -> set[str]:
    """Those that have no bearing, and options that are off unless the method would have them on."""
    unused = _has_no_bearing(scenario, brief)
    usual = method_defaults(scenario.method)
    return {
        key
        for key, _, value in _settings(scenario)
        if {key, key.partition(".")[0]} & unused
        or (not value and not usual.get(key) and key not in _MEANT_WHEN_OFF)
        or (value is None and not usual.get(key))
    }


def _event(event: Event) -> str:
    amount = percent(event.amount, 6) if event.unit == "share" else exact(event.amount)
    return f"{event.action.capitalize()} {amount} ({event.animals}) {timing(event)}"


def range_text(ranged: Range) -> str:
    ends = ranged.low, ranged.high
    if ranged.name == "growth.rate":
        return f"{span(map(yearly_change, ends))} a year"
    return span(map(exact, ends))


def _counts(counts: Sequence[tuple[float, float]]) -> str:
    return "; ".join(f"{year:g}: {exact(counted)}" for year, counted in counts)


def _estimate(value: Estimate | float | None, digits: int) -> str:
    exact = partial(figures, digits=digits)
    if not isinstance(value, Estimate):
        return "" if value is None else exact(value)
    if value.low is not None and value.high is not None:
        return f"{exact(value.low)} to {exact(value.high)}"
    shape = f" ({value.distribution})" if value.distribution else ""
    return exact(value.mean) + (f" ± {exact(value.sd)}{shape}" if value.sd else "")


def model_tables(title: str, model: Model, digits: int = 7) -> list[Table]:
    """The model as it was given."""
    used = [
        name for name in CLASS_COLUMNS if any(getattr(row, name, None) is not None for row in model.classes)
    ]
    rows = [
        [name, *(_estimate(getattr(row, field), digits) for field in used)]
        for name, row in zip(model.names, model.classes, strict=True)
    ]
    tables = [Table(title, ["Class", *(CLASS_COLUMNS[name] for name in used)], rows)] if used else []
    if isinstance(model, MatrixModel):
        entries = [
            [
                model.names[column],
                model.names[row],
                *(figures(matrix[row][column], digits) for matrix in model.matrices),
            ]
            for column in range(len(model.classes))
            for row in range(len(model.classes))
            if any(matrix[row][column] for matrix in model.matrices)
        ]
        years = [f"Matrix {number}" for number in range(1, len(model.matrices) + 1)]
        tables.append(Table(f"{title}: non-zero entries", ["This year", "Next year", *years], entries))
    return tables


def described(scenario: Scenario, left_out: Collection[str] = ()) -> dict[str, str]:
    """Every input but the model's rates, by its label."""
    cycle, model = rates.as_given(scenario), scenario.model

    def changes(prefix: str, listed: Sequence[Change]) -> dict[str, str]:
        found: dict[str, list[str]] = {}
        for change in listed:
            found.setdefault(f"{prefix}: {cycle.label(change.rates)}", []).append(
                signed(percent(change.by, 6))
            )
        return {label: ", then ".join(each) for label, each in found.items()}

    words = {
        "Method": METHODS[scenario.method],
        "Model": f"{model.kind}, {len(model.classes)} classes",
        "Adults": ", ".join(cycle.classes[i] for i in cycle.adults),
    }
    if getattr(model, "shared_fecundity", False):
        words["One fecundity draw for all ages"] = "yes"
    if scenario.recovery.strategy_rates is None:
        left_out = {*left_out, "recovery.use_strategy_rates"}
    for key, about, value in _settings(scenario):
        if key not in left_out:
            section = key.partition(".")[0].replace("_", " ")
            label = f"{about.label} ({section})" if about.label in words else about.label
            words[label] = shown(about, value) + (" (assumed)" if key in scenario.assumed else "")
    words |= {f"Group: {name}": ", ".join(keys) for name, keys in cycle.groups}
    words |= changes("Change", scenario.changes) | changes("Change in SD", scenario.variation.changes)
    words |= changes("Harm budget", scenario.harm.budget)
    words |= {f"Strategy: {each.name}": changes_text(scenario, each) for each in scenario.recovery.strategies}
    words |= {
        f"Stocking or removal {number}": _event(each)
        for number, each in enumerate(scenario.realism.events, 1)
    }
    for unit in scenario.habitat.units:
        extras = {
            "m² each": unit.area_each_m2,
            "equivalent": unit.equivalent,
            "equivalent's range": unit.equivalent_range,
        }
        given = [f"{name} {value}" for name, value in extras.items() if value is not None]
        words[f"Habitat: {unit.name}"] = "; ".join(
            [f"{exact(unit.area_m2)} m² for {', '.join(unit.classes) or 'spawning'}", *given]
        )
    words |= {f"Range: {label_of(scenario, each.name)}": range_text(each) for each in scenario.uncertain}
    for each in scenario.populations:
        trend = f", λ = {figures(each.trend, 4)}" if each.trend else ""
        area = f", {exact(each.habitat_ha)} ha" if each.habitat_ha else ""
        words[f"Population: {each.name}"] = f"{exact(each.adults)} adults{trend}{area}"
        if each.counts:
            words[f"Counts: {each.name}"] = _counts(each.counts)
        elif each.trend_se:
            words[f"Standard error of the trend: {each.name}"] = exact(each.trend_se)
    optional = {
        "Counts": _counts(scenario.counts),
        "Sizes of the logistic fit": span(map(exact, scenario.risk.fitted_sizes))
        if scenario.risk.fitted_sizes
        else "",
        "Project": scenario.harm.project.amount and _event(scenario.harm.project),
        "Start by class": ", ".join(map(exact, scenario.recovery.start_by_class)),
        "Stand-in for the start": scenario.recovery.held_start and figures(scenario.recovery.held_start, 7),
        "Class stocked": scenario.recovery.stocked,
    }
    return words | {label: str(value) for label, value in optional.items() if value}


def differences(scenarios: Sequence[Scenario]) -> list[list[Cell]]:
    """A row for each input on which the scenarios disagree."""
    every = [described(scenario) for scenario in scenarios]
    if len({tuple(scenario.model.names) for scenario in scenarios}) == 1:
        for words, scenario in zip(every, scenarios, strict=True):
            for table in model_tables("Rates", scenario.model):
                named = 2 if table.columns[0] == "This year" else 1
                for row in table.rows:
                    where = " → ".join(map(str, row[:named]))
                    words |= {
                        f"{where}: {column}": str(cell)
                        for column, cell in zip(table.columns[named:], row[named:], strict=True)
                    }
    labels = dict.fromkeys(
        label for words in every for label in words if not label.startswith(("Group: ", "Stand-in"))
    )
    rows = [(label, [words.get(label) or "–" for words in every]) for label in labels]
    return [[label, *values] for label, values in rows if len(set(values)) > 1]


def tables_given(scenario: Scenario, brief: bool) -> list[Table]:
    """Every input that is needed to repeat the work: the model's tables, and last the settings."""
    tables = model_tables("The model as given", scenario.model)
    if scenario.facts or scenario.life_history:
        tables = model_tables("The model that follows from the life history", scenario.model, 4)
    strategy_rates = scenario.recovery.strategy_rates if uses_strategy_rates(scenario) else None
    for use, second in (("Stochastic elasticities", scenario.uncertainty), ("Strategies", strategy_rates)):
        tables += model_tables(f"{use}: {second.name}", second.model) if second else []
    settings = described(scenario, _not_in_force(scenario, brief))
    if not getattr(scenario.model, "groups", None):  # the usual groups follow from the model
        settings = {label: value for label, value in settings.items() if not label.startswith("Group: ")}
    if scenario.growth.source and not rates.follows_the_weakest(scenario):
        settings["Source of the growth rate"] = scenario.growth.source
    return [*tables, Table("Settings", ["Setting", "Value"], [list(row) for row in settings.items()])]


def provenance(scenario: Scenario) -> str:
    return (
        f"With rpa {__version__} (scenario format {FORMAT}), these inputs and seed "
        f"{scenario.simulation.seed} give the same numbers again."
    )
