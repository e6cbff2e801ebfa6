"""The trend that survey counts show."""

import math
from contextlib import suppress

import numpy as np

from rpa_app.findings.blocks import (
    CURRENT,
    MARK,
    Axis,
    Block,
    Cell,
    Chart,
    Series,
    Table,
    Text,
    detail,
    lead,
    note,
    warnings,
)
from rpa_app.findings.chart_parts import log_axis
from rpa_app.findings.formats import (
    Number,
    chance,
    chance_cell,
    decimals,
    fixed,
    number,
    percent,
    span,
    yearly_change,
)
from rpa_app.findings.phrases import horizon_text, risk_text, trend_text
from rpa_core.assessment import Z_95, Assessment
from rpa_core.estimation.trend import Trend, after_a_turn, fit_trend, recent_disagreement
from rpa_core.scenario.recovery_settings import Counts
from rpa_core.support.errors import InputError
from rpa_core.support.messages import joined, listed, lower_first, numeral, say

_ROUGH = 300  # a chance from a formula is shown no finer than one from so many runs
_FALLS = {
    0.3: say("Threatened, if its causes go on"),
    0.5: say("Endangered, if its causes go on; or else Threatened"),
    0.7: say("Endangered, even if its causes have ended"),
}


def _titled(title: str, name: str) -> str:
    return say("{title}: {name}", title=title, name=name) if name else title


def headline(trend: Trend) -> str:
    low, high = map(yearly_change, trend.interval)
    sure = (
        ""
        if trend.interval[0] > 1 or trend.interval[1] < 1
        else say("The counts cannot tell growth from decline.")
    )
    shown = say(
        "The counts show a population {trend}, with a 95% interval of {low} to {high}.",
        trend=trend_text(trend.growth),
        low=low,
        high=high,
    )
    return joined([shown, sure])


def chart(trend: Trend, name: str = "") -> Chart:
    line = trend.line(trend.growth)
    edges = np.array([trend.line(end) for end in trend.interval])
    # The band has the scatter of the counts about the line, and the doubt about its slope.
    level = Z_95 * np.log(trend.counts / line).std(ddof=2) / math.sqrt(len(line))
    width = np.hypot(level, np.log(edges[1] / line))
    low, high = line * np.exp(-width), line * np.exp(width)
    return Chart(
        _titled(say("Counts and their trend"), name),
        say("A straight line is a steady per cent change. The band is its 95% interval."),
        Axis(say("Year"), (trend.years[0] - 1, trend.years[-1] + 1), calendar=True),
        log_axis(
            say("Count"),
            [*trend.counts.tolist(), *line.tolist(), float(np.median(low)), float(np.median(high))],
        ),
        [
            Series(
                say("95% band"), trend.years, line, "band", CURRENT, low, high, opacity=0.18, legend=False
            ),
            Series(say("Trend"), trend.years, line, colour=CURRENT),
            Series(say("Counts"), trend.years, trend.counts, "points", MARK, width=0.8),
        ],
        height=320,
    )


def _named(sentence: str, name: str) -> str:
    return say("{name}: {sentence}", name=name, sentence=lower_first(sentence)) if name else sentence


def misfits(assessment: Assessment, trend: Trend, name: str = "") -> list[Text]:
    """Where the counts themselves speak against their one trend."""
    years, texts = assessment.status_window(10, 3), []
    turned, recent = after_a_turn(trend.pairs), recent_disagreement(trend.pairs, years)
    if turned and recent and turned.years[0] == recent.years[0]:  # both found the same years
        recent = None
    for later in filter(None, (turned, recent)):
        blanks = {
            "first": numeral(later.years[0], "g"),
            "last": numeral(later.years[-1], "g"),
            "later": trend_text(later.growth),
            "whole": trend_text(trend.growth),
        }
        if later is turned:
            opening = say("One trend does not fit these counts.")
        else:
            opening = say("The last {years} years, the span that status is judged on, disagree.", years=years)
        figures = say(
            "From {first} to {last} they show a population {later}, yet every result has it {whole}, as over "
            "all the years. Choose the years that stand for today.",
            **blanks,
        )
        texts.append(Text(_named(joined([opening, figures]), name), "warning", "read.count_years", "always"))
    if odd := listed((numeral(year, "g") for year in trend.odd_years), most=4):
        sentence = say("The count for {years} is about ten times off those beside it. Check it.", years=odd)
        texts += warnings([_named(sentence, name)])
    return texts


def at_a_glance(assessment: Assessment, trend: Trend, name: str = "") -> list[Block]:
    short = say(
        "With under 10 counts, the trend is rough, and counting error cannot be told from real change."
    )
    return [
        lead(_named(headline(trend), name)),
        *misfits(assessment, trend, name),
        *warnings([short] if len(trend.years) < 10 else []),
        chart(trend, name),
    ]


def _change_over(years: int, trend: Trend) -> list[Cell]:
    """The change in numbers over so many years, and its 95% interval."""
    change, *ends = (
        math.exp(min(math.log(growth) * years, 50)) for growth in (trend.growth, *trend.interval)
    )
    return [Number(change - 1, yearly_change(change)), span(map(yearly_change, ends))]


def in_figures(assessment: Assessment, trend: Trend, name: str = "") -> list[Block]:
    years = assessment.status_window(10, 3)
    rows: list[list[Cell]] = [
        [say("Growth rate (λ)"), fixed(trend.growth), span(decimals(end, 3) for end in trend.interval)],
        [
            say("Change over {years} years (the longer of 10 years and 3 generations)", years=years),
            *_change_over(years, trend),
        ],
        [say("Variance of real ups and downs"), number(trend.process_variance), ""],
        [say("Variance of counting error"), number(trend.counting_variance), ""],
    ]
    if recent := recent_disagreement(trend.pairs, years):
        rows.insert(2, [say("The same, by the counts of those years alone"), *_change_over(years, recent)])
    chances: list[list[Cell]] = [
        [percent(fall), chance_cell(trend.chance_of_fall(fall, years), _ROUGH), meaning]
        for fall, meaning in _FALLS.items()
    ]
    return [
        Table(_titled(say("The trend"), name), [say("Quantity"), say("Estimate"), say("95% interval")], rows),
        Table(
            _titled(say("The chance of a fall over {years} years", years=years), name),
            [say("A fall of more than"), say("Chance"), say("Would meet criterion A for")],
            chances,
        ),
    ]


def has_counts(assessment: Assessment) -> bool:
    return any(population.growth.counts for population in assessment.inputs.populations)


def _series(assessment: Assessment) -> list[tuple[Trend, str, int]]:
    """Each series of counts, whose it is, and the place of the first such population."""
    places: dict[Counts, list[int]] = {}
    populations = assessment.inputs.populations
    for place, population in enumerate(populations):
        if population.growth.counts:
            places.setdefault(population.growth.counts, []).append(place)
    return [
        (fit_trend(counts), listed(filter(None, (populations[place].name for place in sharing))), sharing[0])
        for counts, sharing in places.items()
    ]


def summary(assessment: Assessment) -> list[Block]:
    return [
        block
        for trend, name, _ in _series(assessment)
        for block in (*at_a_glance(assessment, trend, name), *in_figures(assessment, trend, name))
    ]


def _variation_warning(alone: Assessment, name: str) -> list[Text]:
    variances = alone.count_variances
    if variances is None or not (variances.model_varies_more or variances.model_varies_less):
        return []
    if variances.model_varies_more:
        counts = variances.trend.process_variance + variances.trend.counting_variance
        sentence = say(
            "The model varies far more than the counts do: by about {model} in an ordinary year, against "
            "{counts} at most. Its risk may be too high.",
            model=percent(math.sqrt(variances.ordinary_years)),
            counts=percent(math.sqrt(counts)),
        )
    else:
        sentence = say(
            "The model varies far less than the counts do: by about {model} a year, catastrophes included, "
            "against {counts}. Its risk may be too low.",
            model=percent(math.sqrt(variances.with_catastrophes)),
            counts=percent(math.sqrt(variances.trend.process_variance)),
        )
    return warnings([_named(sentence, name)])


def cautions(assessment: Assessment) -> list[Text]:
    texts: list[Text] = []
    for trend, name, place in _series(assessment):
        with suppress(InputError):  # the model's own findings name the cause
            texts += misfits(assessment, trend, name)
            texts += _variation_warning(assessment.alone(place), name)
    return texts


def counts_alone(assessment: Assessment) -> list[Block]:
    """The risk by the counts' own trend and variance, beside the model's."""
    inputs, blocks = assessment.inputs, list[Block]()
    if inputs.is_start_assumed and has_counts(assessment):
        sentence = say("Give the adults today, to set the risk from the counts alone beside the model's.")
        return [Text(sentence, "note", "recovery.start")]
    for trend, name, place in _series(assessment):
        alone = assessment.alone(place)
        risks = (
            trend.extinction_risk(alone.outlook.start, inputs.risk.threshold, inputs.risk.years, with_error)
            for with_error in (False, True)
        )
        without_error, with_error = (chance(risk, _ROUGH) for risk in risks)
        sentence = say(
            "By the counts alone, with their own trend and variance, the risk of extinction within {years} "
            "is {own}, or {with_error} allowing for the error in that trend. The model gives {model}.",
            years=horizon_text(assessment),
            own=without_error,
            with_error=with_error,
            model=risk_text(alone.outlook.outcomes),
        )
        blocks += [detail(_named(sentence, name)), *_variation_warning(alone, name)]
    why = say(
        "Unlike the model, the counts alone know nothing of ages, rebound, changes that you make, or "
        "catastrophes that the survey years missed."
    )
    return [*blocks, note(why)] if blocks else []
