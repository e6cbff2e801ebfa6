"""A scenario's inputs in words, for a report's appendix and for comparing scenarios.

They are found by walking the declarations, so a new field is listed unless it is named here as a record.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from rpa_app.findings.blocks import Cell, Table
from rpa_app.findings.formats import (
    adults_text,
    exact,
    figures,
    hectares_text,
    percent,
    signed,
    span,
    text_of,
    yearly_change,
    years_text,
)
from rpa_app.findings.phrases import action_text
from rpa_core import __version__
from rpa_core.assessment import Assessment, assess
from rpa_core.inputs.ranges import label_of
from rpa_core.model.build import life_cycle
from rpa_core.model.forms import AgeModel, Estimate, MatrixModel, Model
from rpa_core.model.from_matrices import birth_cells
from rpa_core.scenario.changes import Change, Event, Strategy
from rpa_core.scenario.files import FORMAT
from rpa_core.scenario.growth_settings import ParameterSet, Range
from rpa_core.scenario.methods import method_defaults
from rpa_core.scenario.option_scenarios import with_option
from rpa_core.support.errors import InputError
from rpa_core.support.messages import joined, lower_first, numeral, say, say_count, upper_first
from rpa_core.support.settings import Frozen, Setting

CLASS_COLUMNS = {
    "survival": say("Survival"),
    "duration": say("Duration (years)"),
    "moving_on": say("Moving on"),
    "fecundity": say("Daughters per female"),
    "recruit_fecundity": say("Daughters per recruit"),
    "eggs": say("Eggs"),
    "maturity": say("Maturity"),
    "length_mm": say("Length (mm)"),
    "end_length_mm": say("End length (mm)"),
}
READING_THE_MODEL = say(
    "Survival is from each class to the next census. Any ± gives the yearly SD, and any range is uniform. "
    "Unless marked, such probabilities are beta and fecundities lognormal."
)
# These bear on no result.
RECORDS = {"name", "label", "citation", "notes", "cautions", "reading", "life_history", "growth.source"}
_MARKS = {"assumed", "chosen"}  # they show in the values of the settings that they name
_TABULATED = {"kind", "classes", "matrices", "births", "birth_shares"}  # of a model
# For fields that declare no setting, by their own names
_LABELS = {
    "area_each_m2": say("m² each"),
    "averaged_start": say("Start from the average of its stable structures"),
    "classes": say("Classes"),
    "counts": say("Counts"),
    "equivalent": say("Equivalent"),
    "equivalent_range": say("Range of the equivalent"),
    "fitted_sizes": say("Least and most adults of the logistic fit"),
    "growth": say("Growth rate at which it stands as given"),
    "held_start": say("Stand-in for the adults today"),
    "name": say("Name"),
    "shared_fecundity": say("One fecundity draw for all ages"),
    "start_by_class": say("Start by class"),
    "stocked": say("Class stocked"),
    "swept": say("Rates whose SD is varied"),
    "trend_se": say("Standard error of the trend"),
}
# What stands before the labels of a section or a list
_TOPICS = {
    "changes": say("Change"),
    "facts": say("Plain facts"),
    "habitat.units": say("Habitat"),
    "harm.budget": say("Harm budget"),
    "harm.limits": say("Verdict"),
    "logistic": say("Logistic model"),
    "populations": say("Population"),
    "recovery.strategy_rates": say("Rates for the options"),
    "uncertainty": say("Rates for stochastic elasticities"),
    "variation.changes": say("Change in SD"),
}
_DISTRIBUTIONS = {"beta": say("beta"), "lognormal": say("lognormal")}
_MOST_SETTINGS = 8  # that describe an option
_NOT_USED = say("not used")


@dataclass(frozen=True)
class Entry:
    key: str
    label: str
    value: str
    is_in_force: bool = True  # not so for an option left off, or a default that no result uses


def _titled(topic: str, detail: str) -> str:
    return say("{topic}: {detail}", topic=topic, detail=detail) if topic else detail


def _plain(value: Any) -> str:
    if value is None or value == ():
        return say("not set")
    if isinstance(value, bool):
        return say("yes") if value else say("no")
    if isinstance(value, tuple):
        return joined(map(_plain, value), "; ")
    return exact(value) if isinstance(value, int | float) else value if isinstance(value, str) else str(value)


def shown(about: Setting, value: Any) -> str:
    if value is None or isinstance(value, bool):
        return _plain(value)
    if about.choices:
        return about.choices[value]
    if about.percent:
        return percent(value, 6)
    counted = {"years": years_text(value), "adults": adults_text(value, 10)}
    return counted.get(about.unit) or joined([exact(value), about.unit])


def _field(owner: Frozen, name: str, value: Any) -> tuple[str, str]:
    """A field's label and its value, in words."""
    if about := owner.about(name):
        return about.label, shown(about, value)
    if name == "counts":
        value = tuple(_titled(numeral(year, "g"), exact(counted)) for year, counted in value)
    return _LABELS.get(name, name), _plain(value)


def _change(change: Change, digits: int = 6) -> str:
    return signed(percent(change.by, digits))


def range_text(ranged: Range) -> str:
    ends = ranged.low, ranged.high
    if ranged.name == "growth.rate":
        return say("{change} a year", change=span(map(yearly_change, ends)))
    return span(map(exact, ends))


def _estimate(value: Estimate | float | None, digits: int) -> str:
    if not isinstance(value, Estimate):
        return "" if value is None else figures(value, digits)
    if value.low is not None and value.high is not None:
        return span(figures(end, digits) for end in (value.low, value.high))
    text = joined([figures(value.mean, digits), figures(value.sd, digits) if value.sd else ""], " ± ")
    if value.distribution:
        return say("{value} ({remark})", value=text, remark=_DISTRIBUTIONS[value.distribution])
    return text


def _class_table(title: str, model: Model, digits: int) -> Table | None:
    fields = dict.fromkeys([*CLASS_COLUMNS, *type(model.classes[0]).model_fields])
    used = [
        name
        for name in fields
        if name != "name" and any(getattr(row, name, None) is not None for row in model.classes)
    ]
    rows = [
        [name, *(_estimate(getattr(row, field), digits) for field in used)]
        for name, row in zip(model.names, model.classes, strict=True)
    ]
    return (
        Table(title, [say("Class"), *(CLASS_COLUMNS.get(name, name) for name in used)], rows)
        if used
        else None
    )


def _matrix_table(title: str, model: Model, digits: int) -> Table | None:
    if not isinstance(model, MatrixModel):
        return None
    names, is_birth = model.names, birth_cells(model)
    shares = {(row - 1, column - 1): percent(share, digits) for row, column, share in model.birth_shares}
    entries = [
        [
            names[column],
            names[row],
            *(figures(matrix[row][column], digits) for matrix in model.matrices),
            shares.get((row, column)) or _plain(bool(is_birth[row, column])),
        ]
        for column in range(len(names))
        for row in range(len(names))
        if any(matrix[row][column] for matrix in model.matrices)
    ]
    years = [say("Matrix {number}", number=number + 1) for number in range(len(model.matrices))]
    columns = [say("This year"), say("Next year"), *years, say("Births")]
    return Table(say("{title}: non-zero entries", title=title), columns, entries)


def model_tables(title: str, model: Model, digits: int = 7) -> list[Table]:
    """The model's rates as they were given."""
    return [table for make in (_class_table, _matrix_table) if (table := make(title, model, digits))]


def _changes(assessment: Assessment, key: str, changes: Sequence[Change]) -> Iterator[Entry]:
    for rates in dict.fromkeys(change.rates for change in changes):
        steps = joined((_change(change) for change in changes if change.rates == rates), "; ")
        yield Entry(f"{key}.{rates}", _titled(_TOPICS[key], assessment.inputs.cycle.label(rates)), steps)


def option_text(assessment: Assessment, option: Strategy) -> str:
    """What an option does."""
    label = assessment.inputs.cycle.label
    actions = [
        *(joined([lower_first(label(change.rates)), _change(change)]) for change in option.changes),
        *map(action_text, option.events),
        say("restore {area} of habitat", area=hectares_text(option.added_ha)) if option.added_ha else "",
        *(_other_settings(assessment, option) if option.settings else []),
    ]
    return upper_first(joined(actions, "; ") or say("no change"))


def _other_settings(assessment: Assessment, option: Strategy) -> list[str]:
    bare = Strategy(name=option.name)
    try:
        pair = [
            assess(with_option(assessment.scenario, variant))
            for variant in (bare, bare.replace(settings=option.settings))
        ]
    except InputError:  # the ranking says why
        return [say("other settings")]
    return [
        _titled(lower_first(name), after)
        for name, _, after in differences(pair)[:_MOST_SETTINGS]
        if isinstance(name, str) and isinstance(after, str)
    ]


def _strategies(assessment: Assessment, key: str, options: Sequence[Strategy]) -> Iterator[Entry]:
    for option in options:
        yield Entry(
            f"{key}.{option.name}", _titled(say("Option"), option.name), option_text(assessment, option)
        )


def _event(event: Event) -> str:
    return upper_first(action_text(event))


def _events(_: Assessment, key: str, events: Sequence[Event]) -> Iterator[Entry]:
    for number, event in enumerate(events, 1):
        yield Entry(f"{key}.{number}", say("Action {number}", number=number), _event(event))


def _project(_: Assessment, key: str, project: Event) -> Iterator[Entry]:
    if project.amount:
        yield Entry(key, say("Project"), _event(project))


def _ranges(assessment: Assessment, key: str, ranges: Sequence[Range]) -> Iterator[Entry]:
    for uncertain in ranges:
        best = "" if uncertain.best is None else say("best figure {value}", value=exact(uncertain.best))
        label = _titled(say("Range"), label_of(assessment.scenario, uncertain.name))
        yield Entry(
            f"{key}.{uncertain.name}",
            label,
            joined([span(map(exact, (uncertain.low, uncertain.high))), best], "; "),
        )


def _named_items(_: Assessment, key: str, items: Sequence[Frozen]) -> Iterator[Entry]:
    """Populations, or kinds of habitat: a line each."""
    for place, item in enumerate(items, 1):
        given = (
            _titled(*_field(item, name, value))
            for name, value in item
            if name != "name" and value not in (None, ())
        )
        yield Entry(f"{key}.{place}", _titled(_TOPICS[key], item.get("name")), joined(given, ". "))


_LISTS: dict[str, Callable[[Assessment, str, Any], Iterator[Entry]]] = {
    "changes": _changes,
    "habitat.units": _named_items,
    "harm.budget": _changes,
    "harm.project": _project,
    "populations": _named_items,
    "realism.events": _events,
    "recovery.strategies": _strategies,
    "uncertain": _ranges,
    "variation.changes": _changes,
}


def _model(assessment: Assessment, key: str, model: Model, topic: str) -> Iterator[Entry]:
    """A model's entries, apart from the rates that `model_tables` gives."""
    size, names = len(model.classes), model.names
    kinds = {
        "age": say("{number} ages", number=size),
        "stage": say("{number} stages", number=size),
        "matrix": say_count("A matrix of {count} class", "A matrix of {count} classes", size),
    }
    classes = span([names[0], names[-1]]) if isinstance(model, AgeModel) else joined(names, ", ")
    yield Entry(key, _titled(topic, say("Model")), _titled(kinds[model.kind], classes))
    cycle = assessment.scenario.cycle if key == "model" else life_cycle(model)
    adults = joined((names[index] for index in cycle.adults), ", ")
    yield Entry(f"{key}.adults", _titled(topic, say("Adults")), adults)
    for group in model.groups:
        label = _titled(topic, _titled(say("Group"), group.name))
        yield Entry(f"{key}.groups.{group.name}", label, joined(group.rates, ", "))
    yield from _walk(assessment, model, f"{key}.", topic, {*_TABULATED, "adults", "groups"})


def _resolved_values(assessment: Assessment) -> dict[str, Any]:
    """The settings whose value follows from others until it is chosen."""
    inputs = assessment.inputs
    answers: dict[tuple[bool, ...], str] = {(False,): "no", (True,): "yes"}
    return {
        "growth.rebounds": answers.get(inputs.density.answers, "unknown"),
        "variation.correlation": inputs.cycle.correlation,
        "recovery.goal": inputs.goal,
        "recovery.held_start": inputs.stand_in,
    }


def _setting(assessment: Assessment, owner: Frozen, key: str, topic: str) -> Entry:
    scenario, name = assessment.scenario, key.rpartition(".")[2]
    value = _resolved_values(assessment).get(key, getattr(owner, name))
    label, text = _field(owner, name, value)
    label = _titled(topic, label)
    reason = assessment.unused.get(key)
    if reason and key in assessment.overridden:
        text = say("{value} (not used, because {reason})", value=text, reason=reason)
    elif reason:
        return Entry(key, label, _NOT_USED, is_in_force=False)
    elif key in scenario.assumed:
        text = say("{value} (assumed)", value=text)
    default = method_defaults(scenario.method).get(key, type(owner).model_fields[name].default)
    # A growth rate means little without knowing whether it was observed.
    is_off = not value and value == default and key not in (*scenario.chosen, "growth.observed")
    return Entry(key, label, text, not is_off)


def _walk(assessment: Assessment, part: Frozen, path: str, topic: str, skipped: set[str]) -> Iterator[Entry]:
    for name, value in part:
        key = path + name
        if name in skipped or key in RECORDS:
            continue
        if key in _LISTS:
            yield from _LISTS[key](assessment, key, value)
        elif name == "model":
            yield from _model(assessment, key, value, topic)
        elif isinstance(value, Frozen):
            entries = _walk(assessment, value, f"{key}.", _TOPICS.get(key, ""), set())
            is_idle = key == "recovery.strategy_rates" and not assessment.inputs.strategy_set
            yield from [Entry(key, _TOPICS[key], _NOT_USED)] if is_idle else entries
        elif key not in _TOPICS:  # or else it is a section that this scenario lacks
            yield _setting(assessment, part, key, topic)


def described(assessment: Assessment) -> list[Entry]:
    """Every input but the rates in the model's tables."""
    entries = list(_walk(assessment, assessment.scenario, "", "", _MARKS))
    if founders := assessment.inputs.founders:
        label = say("Demographic stochasticity among the founders")
        entries.append(Entry("founders", label, _plain(founders[1])))
    return entries


def _second_sets(assessment: Assessment) -> dict[str, ParameterSet]:
    scenario = assessment.scenario
    sets = {
        "uncertainty": scenario.uncertainty,
        "recovery.strategy_rates": scenario.recovery.strategy_rates
        if assessment.inputs.strategy_set
        else None,
    }
    return {key: second for key, second in sets.items() if second}


def _rates(assessment: Assessment) -> Iterator[Entry]:
    """Each cell of the tables of its models."""
    models = {"": assessment.scenario.model} | {
        key: second.model for key, second in _second_sets(assessment).items()
    }
    for key, model in models.items():
        for table, headings in ((_class_table("", model, 10), 1), (_matrix_table("", model, 10), 2)):
            if table:
                yield from _cells(key, table, headings)


def _cells(key: str, table: Table, headings: int) -> Iterator[Entry]:
    for row in table.rows:
        cells = list(map(text_of, row))
        place = _titled(_TOPICS.get(key, ""), joined(cells[:headings], " → "))
        for column, cell in zip(table.columns[headings:], cells[headings:], strict=True):
            yield Entry(f"{key}.rates", _titled(place, column), cell)


def differences(assessments: Sequence[Assessment]) -> list[list[Cell]]:
    """A row for each input on which they disagree. Rates are compared where the classes are the same."""
    share_classes = len({tuple(assessment.scenario.model.names) for assessment in assessments}) == 1
    by_assessment = [
        {
            (entry.key, entry.label): entry.value
            for entry in (*described(assessment), *(_rates(assessment) if share_classes else ()))
        }
        for assessment in assessments
    ]
    keys = dict.fromkeys(key for values in by_assessment for key in values)
    rows = [(label, [values.get((key, label)) or "–" for values in by_assessment]) for key, label in keys]
    return [[label, *values] for label, values in rows if len(set(values)) > 1]


def tables_given(assessment: Assessment) -> list[Table]:
    """Every input that is needed to repeat the work: the model's tables, and last the settings."""
    scenario = assessment.scenario
    if scenario.facts or scenario.life_history:
        tables = model_tables(say("The model that follows from the life history"), scenario.model, 4)
    else:
        tables = model_tables(say("The model as given"), scenario.model)
    for key, second in _second_sets(assessment).items():
        tables += model_tables(_titled(_TOPICS[key], second.name), second.model)
    rows = [[entry.label, entry.value] for entry in described(assessment) if entry.is_in_force]
    if scenario.growth.source and "growth.rate" not in assessment.unused:
        rows.append([say("Source of the growth rate"), scenario.growth.source])
    return [*tables, Table(say("Settings"), [say("Setting"), say("Value")], rows)]


def provenance(assessment: Assessment) -> str:
    return say(
        "With rpa {version} (scenario format {format}), these inputs and seed {seed} give the same numbers "
        "again.",
        version=__version__,
        format=FORMAT,
        seed=numeral(assessment.inputs.seed, "d"),
    )
