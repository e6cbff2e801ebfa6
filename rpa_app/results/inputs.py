"""A scenario's inputs in words, for a report's appendix and for comparing scenarios."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from rpa_app.results.blocks import Block, Cell, Table, Text, note
from rpa_app.results.formats import exact, figures, percent, signed, span
from rpa_app.results.phrases import held_at
from rpa_app.results.project import timing
from rpa_app.results.strategies import changes_text
from rpa_core import __version__
from rpa_core.analyses.uncertainty import label_of
from rpa_core.model.forms import Estimate, MatrixModel, Model
from rpa_core.scenario.changes import Change, Event
from rpa_core.scenario.files import FORMAT
from rpa_core.scenario.methods import METHODS
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation import rates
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


def conventions(scenario: Scenario) -> list[str]:
    if rebounds(scenario):
        mvp = (
            "The MVP is a carrying capacity. The population starts at it, and first-year survival rises "
            "when young are few."
        )
    else:
        mvp = f"The MVP is found for a population at {held_at(scenario)}, from its stable structure."
    if scenario.risk.catastrophe_rule == "instead":
        year = (
            "Each year a matrix is drawn and applied, unless a catastrophe takes its place and strikes "
            "every class alike."
        )
    else:
        year = "Each year a matrix is drawn and applied, and then a catastrophe may strike every class alike."
    return [
        "The model follows females, a year at a time. Counts of animals are of both sexes.",
        "Rates are drawn afresh each year. A proportional change keeps a rate's CV.",
        "Elasticities and allowable harm use a mean matrix whose λ is the baseline growth rate, with any "
        "changes on top.",
        mvp,
        year,
        "A run is extinct once its adults are at or under the threshold at any census.",
        "Recovery time is the first year by which 95% of runs have reached the target without falling to "
        "the threshold.",
        "Simulation error is how far a result could move with other random numbers. It is not uncertainty "
        "in the inputs.",
    ]


def shown(about: Setting, value: Any) -> str:
    if value is None:
        return "not set"
    if about.choices:
        return about.choices[value]
    if isinstance(value, bool):
        return "yes" if value else "no"
    return percent(value, 6) if about.percent else f"{exact(value)} {about.unit}".strip()


def settings_in_words(part: Frozen) -> Iterator[tuple[str, str]]:
    for name, value in part:
        if about := part.about(name):
            yield about.label, shown(about, value)


def _event(event: Event) -> str:
    amount = percent(event.amount, 6) if event.unit == "share" else exact(event.amount)
    return f"{event.action.capitalize()} {amount} ({event.animals}) {timing(event)}"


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


def described(scenario: Scenario) -> dict[str, str]:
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
    for section, part in scenario:
        if isinstance(part, Frozen) and section != "life_history":
            words |= {
                (f"{label} ({section.replace('_', ' ')})" if label in words else label): value
                for label, value in settings_in_words(part)
            }
    if scenario.recovery.strategy_rates is None:
        words = {label: value for label, value in words.items() if "paper's own" not in label}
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
    words |= {
        f"Range: {label_of(scenario, each.name)}": span(map(exact, (each.low, each.high)))
        for each in scenario.uncertain
    }
    for each in scenario.populations:
        trend = f", λ = {figures(each.trend, 4)}" if each.trend else ""
        area = f", {exact(each.habitat_ha)} ha" if each.habitat_ha else ""
        words[f"Population: {each.name}"] = f"{exact(each.adults)} adults{trend}{area}"
    optional = {
        "Counts": "; ".join(f"{year:g}: {exact(counted)}" for year, counted in scenario.counts),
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


def appendix(scenario: Scenario) -> list[Block]:
    tables = model_tables("The model as given", scenario.model)
    for use, second in (
        ("Stochastic elasticities", scenario.uncertainty),
        ("Strategies", scenario.recovery.strategy_rates),
    ):
        tables += model_tables(f"{use}: {second.name}", second.model) if second else []
    return [
        *tables,
        note(
            "Survival is from each class to the next census. ± gives the SD; a range is uniform. Unless "
            "marked, probabilities are beta and fecundities lognormal."
        ),
        Table(
            "Settings", ["Setting", "Value"], [[label, value] for label, value in described(scenario).items()]
        ),
    ]


def provenance(scenario: Scenario) -> list[Block]:
    simulation = scenario.simulation
    return [
        Text(
            f"Made with rpa {__version__} (scenario format {FORMAT}), from seed {simulation.seed} and "
            f"{simulation.replicates:,} simulated populations. The same scenario file gives the same numbers."
        )
    ]
