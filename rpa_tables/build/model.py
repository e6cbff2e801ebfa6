"""The model of a Reading."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq

from rpa_core.model.build import life_cycle
from rpa_core.model.forms import AgeModel, Estimate, MatrixModel, Model, StageModel
from rpa_core.scenario.growth_settings import Range
from rpa_core.support.errors import InputError
from rpa_core.support.messages import say, say_name
from rpa_tables.build.ages import from_ages
from rpa_tables.build.matrices import from_matrices, in_years
from rpa_tables.build.rates import Rates
from rpa_tables.build.stages import from_stages
from rpa_tables.reading import Column, MatrixReading, Table, TableReading
from rpa_tables.roles import FAMILIES

_LOG_LOWEST, _LOG_HIGHEST = math.log(1e-15), math.log(0.999)  # of first-year survival


@dataclass(frozen=True)
class Built:
    model: Model
    warnings: list[str]
    read: Collection[Column] = ()
    is_solved: bool = False  # first-year survival wasn't given, and is that of a stable population
    uncertain: Sequence[Range] = ()


def build_model(reading: TableReading | MatrixReading) -> Built:
    warnings, read = list[str](), set[Column]()
    if isinstance(reading, MatrixReading):
        return Built(from_matrices(reading, warnings), warnings)
    build = from_ages if reading.layout == "life-table" else from_stages
    tables = [Rates(table, reading, warnings, read) for table in reading.tables]
    models, unknown = zip(*map(build, tables), strict=True)
    if len(models) > 1 and any(unknown):
        raise InputError(say("A set of years needs first-year survival in every year. Fill it in."))
    model = _with_stable_growth(models[0]) if unknown[0] else models[0]
    if len(models) > 1 or reading.step != 1:
        return Built(_as_matrices([model, *models[1:]], reading, warnings), warnings, read, unknown[0])
    if reading.ranges == "variation":
        return Built(model, warnings, read, unknown[0])
    # The ranges are uncertainty, so they leave the model, whose rates become constant.
    ends = build(Rates(_without_means(reading.tables[0]), reading, [], read))[0]
    classes = [{name: _constant(value) for name, value in row} for row in model.classes]
    return Built(model.replace(classes=classes), warnings, read, unknown[0], _ranges_of(ends))


def _with_stable_growth(model: AgeModel | StageModel) -> AgeModel | StageModel:
    """With the first-year survival that makes λ 1."""

    def with_survival(log_survival: float) -> AgeModel | StageModel:
        first = model.classes[0].replace(survival=math.exp(log_survival))
        return model.replace(classes=[first, *model.classes[1:]])

    def gap(log_survival: float) -> float:
        return life_cycle(with_survival(log_survival)).growth - 1

    # Where no survival gives 1, calibration says why, and another growth rate may still be reached.
    if not gap(_LOG_LOWEST) < 0 < gap(_LOG_HIGHEST):
        return model
    return with_survival(brentq(gap, _LOG_LOWEST, _LOG_HIGHEST, xtol=1e-9))


def _as_matrices(models: list[AgeModel | StageModel], reading: TableReading, warnings: list[str]) -> Model:
    """Only a matrix model can hold several years, or be converted from a step that isn't a year."""
    first, cycles = models[0], []
    for table, model in zip(reading.tables, models, strict=True):
        if [name.rstrip("+") for name in model.names] != [name.rstrip("+") for name in first.names]:
            raise table.error(say("{year} must have the first year's ages or stages.", year=table.name))
        if isinstance(model, StageModel) and model.transition == "stable-age":
            if any((stage.duration or 1) > 1 for stage in model.classes):
                warnings.append(say("The table became a matrix, so a fixed share of each stage moves on."))
            model = model.replace(transition="stationary")
        cycles.append(life_cycle(model))
    if any(rate.cv for cycle in cycles for rate in cycle.rates):
        warnings.append(say("The table became a matrix, so its SDs and ranges were left out."))
    whole = np.array([cycle.between_classes(cycle.matrix) for cycle in cycles])
    births = np.array([cycle.between_classes(cycle.births) for cycle in cycles])
    names = [
        say_name("Step {step}", step=name[4:]) if reading.step != 1 and name.startswith("Age ") else name
        for name in first.names
    ]
    classes = [
        {"name": name, "length_mm": row.length_mm} for name, row in zip(names, first.classes, strict=True)
    ]
    has_adults = reading.step != 1 or reading.tables[0].find("maturity")
    values = {"census": reading.census, "share_female": first.share_female, "classes": classes}
    values |= {"adults": [index + 1 for index in cycles[0].adults if has_adults], "matrices": whole.tolist()}
    return in_years(MatrixModel.checked(values), whole, births, reading.step, warnings)


def _without_means(table: Table[Column]) -> Table[Column]:
    """The table without the mean of any rate that also has a low and a high value."""
    kept = (column for column in table.columns if not table.find(f"{FAMILIES.get(column.role)}_low"))
    return replace(table, columns=tuple(kept))


def _ranges_of(model: Model) -> list[Range]:
    """The low and high ends of each uniform rate, in the life cycle's own units."""
    ranges = []
    for rate in life_cycle(model).rates:
        if rate.distribution == "uniform" and (half := math.sqrt(3) * rate.cv * rate.mean):
            low, high = (float(f"{end:.12g}") for end in (rate.mean - half, rate.mean + half))
            ranges.append(Range(name=rate.key, low=max(low, 0), high=high))
    return ranges


def _constant(value: object) -> object:
    return value.mean if isinstance(value, Estimate) and value.low is not None else value
