"""Low, best and high stage rates from ranges of age at maturity and longevity, after DFO 2007/051."""

from dataclasses import dataclass
from itertools import product
from statistics import fmean

from rpa_core.model.build import life_cycle
from rpa_core.model.forms import Age, AgeModel, Estimate, Stage, StageModel
from rpa_core.model.from_stages import share_moving_on
from rpa_core.support.errors import InputError
from rpa_core.support.limits import MAX_CLASSES
from rpa_core.support.messages import numeral, say, say_name

STAGES = YOUNG, JUVENILES, YOUNG_ADULTS, OLD_ADULTS = (
    say_name("Young of the year"),
    say_name("Juveniles"),
    say_name("Young adults"),
    say_name("Old adults"),
)
RATES = SURVIVAL, MOVING_ON, FECUNDITY = say("Survival"), say("Moving on"), say("Fecundity")


@dataclass(frozen=True)
class RateRange:
    stage: str
    rate: str
    low: float
    best: float
    high: float


@dataclass(frozen=True)
class StageRanges:
    rows: tuple[RateRange, ...]
    best: StageModel  # constant rates
    ranges: StageModel  # uniform from low to high, so its means are the midpoints
    warnings: tuple[str, ...]


def _stage_ages(maturity: int, longevity: int) -> dict[str, range]:
    """The ages in each stage that has any. Young adults get the odd year."""
    old = maturity + (longevity - maturity + 1) // 2
    spans = range(1), range(1, maturity), range(maturity, old), range(old, longevity)
    return {stage: span for stage, span in zip(STAGES, spans, strict=True) if span}


def _daughters(model: AgeModel, row: Age) -> float:
    if row.eggs:
        mature = 1.0 if row.maturity is None else row.maturity
        return row.eggs.mean * mature * model.share_female / model.spawning_interval
    return row.fecundity.mean if row.fecundity else 0.0


def _check(model: AgeModel, maturity: tuple[int, int, int], longevity: tuple[int, int, int]) -> None:
    for what, (low, best, high) in ((say("Age at maturity"), maturity), (say("Longevity"), longevity)):
        if not 1 <= low <= best <= high < MAX_CLASSES:
            raise InputError(
                say(
                    "{what} needs low, best and high ages in that order, from 1 to {max_classes}, not {low}, "
                    "{best} and {high}.",
                    what=what,
                    max_classes=MAX_CLASSES - 1,
                    low=low,
                    best=best,
                    high=high,
                )
            )
    if maturity[1] >= longevity[1]:
        raise InputError(
            say(
                "The best longevity ({longevity}) must be over the best age at maturity ({maturity}), or "
                "there are no adults.",
                longevity=longevity[1],
                maturity=maturity[1],
            )
        )
    last, plus = len(model.classes) - 1, model.classes[-1].survival
    if longevity[2] > last and not (plus and plus.mean):
        raise InputError(
            say(
                "The high longevity is {longevity}, but the age table ends at age {last}. Lower it, or "
                "add older ages to the table.",
                longevity=longevity[2],
                last=last,
            )
        )


def stage_ranges(
    model: AgeModel, maturity: tuple[int, int, int], longevity: tuple[int, int, int]
) -> StageRanges:
    """Collapse an age table into stages, for every age at maturity and longevity from low to high.

    `maturity` and `longevity` are (low, best, high) in years: (2, 4, 5) and (8, 9, 11) in the paper.
    """
    _check(model, maturity, longevity)
    # A plus group stands for all the older ages.
    table = [model.classes[min(age, len(model.classes) - 1)] for age in range(longevity[2] + 1)]
    survival = [row.survival.mean if row.survival else 0.0 for row in table]
    daughters = [_daughters(model, row) for row in table]
    best = _stage_ages(maturity[1], longevity[1])
    if not any(daughters[maturity[1] : longevity[1]]):
        raise InputError(
            say(
                "The age table has no breeding from age {maturity} to {longevity}, the adult ages at the "
                "best values. Change the best age at maturity or longevity.",
                maturity=maturity[1],
                longevity=longevity[1] - 1,
            )
        )
    pairs = product(range(maturity[0], maturity[2] + 1), range(longevity[0], longevity[2] + 1))
    combinations = [_stage_ages(mature, oldest) for mature, oldest in pairs if mature < oldest]

    def rates(stage: str, ages: range) -> dict[str, float]:
        mean = fmean(survival[ages.start : ages.stop])
        by_rate = {SURVIVAL: mean, MOVING_ON: 1.0 if len(ages) == 1 else share_moving_on(mean, len(ages))}
        if stage in (YOUNG_ADULTS, OLD_ADULTS):
            by_rate[FECUNDITY] = fmean(daughters[ages.start : ages.stop])
        return by_rate

    rows = []
    for stage, ages in best.items():
        spans = {stages[stage] for stages in combinations if stage in stages}
        variants = [rates(stage, span) for span in spans]
        for rate, value in rates(stage, ages).items():
            values = [variant[rate] for variant in variants]
            rows.append(RateRange(stage, rate, min(values), value, max(values)))
    # Maturity and longevity don't touch first-year survival, so it keeps the variation that it came with.
    first_year = table[0].survival
    if first_year and first_year.low is not None and first_year.high is not None:
        rows[0] = RateRange(YOUNG, SURVIVAL, first_year.low, first_year.mean, first_year.high)

    def stage_model(vary: bool) -> StageModel:
        def estimate(row: RateRange) -> Estimate:
            if vary and first_year and row is rows[0]:
                return first_year
            ranged = vary and row.low < row.high
            return Estimate.checked({"low": row.low, "high": row.high} if ranged else {"mean": row.best})

        stages = []
        for stage, ages in best.items():
            given = {row.rate: estimate(row) for row in rows if row.stage == stage}
            recruits = stage == YOUNG_ADULTS and given[FECUNDITY].mean > 0
            last = ages.stop == longevity[1]
            stages.append(
                Stage(
                    name=stage,
                    survival=given[SURVIVAL],
                    moving_on=given[MOVING_ON],
                    fecundity=given.get(FECUNDITY),
                    recruit_fecundity=daughters[ages.start] if recruits else None,
                    length_mm=table[ages.start].length_mm,
                    end_length_mm=table[ages.stop].length_mm if last else None,
                )
            )
        adults = tuple(number for number, ages in enumerate(best.values(), 1) if ages.start >= maturity[1])
        return StageModel(classes=tuple(stages), adults=adults, share_female=model.share_female)

    at_best = stage_model(vary=False)
    warnings = [
        say(
            "{stage} exist for some ages in the ranges but not at the best values, so they are left out.",
            stage=stage,
        )
        for stage in STAGES
        if stage not in best and any(stage in stages for stages in combinations)
    ]
    if not daughters[maturity[0]]:
        warnings.append(
            say(
                "The age table has no breeding at age {maturity}, the low age at maturity. Counting that "
                "age as adult lowers the young adults' fecundity; it does not make them breed earlier.",
                maturity=maturity[0],
            )
        )
    before, after = life_cycle(model).growth, life_cycle(at_best).growth
    if abs(after - before) > 0.02 * before:
        warnings.append(
            say(
                "Before calibration, λ is {after} for the best stages and {before} for the age table. "
                "Stages average over ages, and leave out breeding before maturity and at the last age.",
                after=numeral(after, ".3g"),
                before=numeral(before, ".3g"),
            )
        )
    return StageRanges(tuple(rows), at_best, stage_model(vary=True), tuple(warnings))
