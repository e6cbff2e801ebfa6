"""Is this project allowable?"""

from rpa_app.results.blocks import (
    CURRENT,
    MARK,
    Axis,
    Block,
    Cell,
    Chart,
    Guide,
    Series,
    Table,
    Text,
    lead,
    note,
    nth_style,
)
from rpa_app.results.chart_parts import CHANCE_AXIS_TOP
from rpa_app.results.formats import (
    chance,
    chance_cell,
    cut,
    decimals,
    exact,
    percent,
    percent_cell,
    plural,
    signed,
    years_cell,
)
from rpa_app.results.phrases import assumed_start, start_text
from rpa_app.results.recovery import trajectory_frame
from rpa_core.analyses.project import LEVELS, ProjectImpact, decline_by_harm, project_impact
from rpa_core.scenario.changes import Event
from rpa_core.scenario.scenario import Scenario
from rpa_core.simulation.outcome import wilson_interval
from rpa_core.support.wording import lower_first


def timing(event: Event) -> str:
    if event.last_year == event.first_year:
        return f"once, in year {event.first_year}"
    often = "every year" if event.every == 1 else f"every {event.every} years"
    return f"{often} from year {event.first_year}" + (
        f" to year {event.last_year}" if event.last_year else " on"
    )


def _verdict(impact: ProjectImpact) -> str:
    limit, share = impact.allowable.advice, impact.yearly_share
    if not limit:
        return "Not allowable: the population is not growing, so it has no harm to spare."
    taken = f"it takes {percent(share, 3)} of them a year at today's numbers"
    if impact.project.every > 1:
        taken = (
            f"it takes {percent(impact.share, 3)} of them each time, which averages {percent(share, 3)} a "
            "year"
        )
    if share > limit:
        return f"More than the allowable harm: {taken}, against {cut(limit, 3)} allowed year after year."
    if impact.added_risk >= 0.005 or impact.delay is None or impact.delay > 0:
        return f"Within the allowable harm on paper, but not free: {taken}, against {cut(limit, 3)} allowed."
    return f"Within the allowable harm: {taken}, against {cut(limit, 3)} allowed."


def impact_of(scenario: Scenario) -> list[Block]:
    impact = project_impact(scenario)
    event, arms, runs, horizon = (
        impact.project,
        (impact.without, impact.with_project),
        impact.without.projection.runs,
        scenario.risk.years,
    )
    who = (
        event.animals.lower()
        if event.animals in impact.without.projection.cycle.life_stages()
        else f'class "{event.animals}"'
    )
    amount = percent(event.amount) if event.unit == "share" else exact(event.amount)
    delay = "–" if impact.delay is None else plural(impact.delay, "year")
    if impact.delay is None and impact.without.years_to_recovery is not None:
        delay = "past the horizon"
    rows: list[list[Cell]] = [
        [
            f"Fewer adults in year {impact.judged_year} than today",
            *(chance_cell(p, runs) for p in impact.decline),
            _points(impact.decline[1] - impact.decline[0]),
        ],
        [
            f"Extinct within {plural(horizon, 'year')}",
            *(chance_cell(arm.extinction_risk, runs) for arm in arms),
            _points(impact.added_risk),
        ],
        [
            "Recovery, with 95% probability",
            *(years_cell(arm.years_to_recovery, horizon) for arm in arms),
            delay,
        ],
    ]
    years, x, y, guides = trajectory_frame(arms[::-1], until=impact.judged_year)
    series = []
    for arm, name, colour in zip(arms, ("Without the project", "With it"), (MARK, CURRENT), strict=True):
        series += [
            Series(
                name,
                years,
                arm.median,
                "band",
                colour,
                arm.percentiles[0],
                arm.percentiles[-1],
                opacity=0.15,
                legend=False,
            ),
            Series(name, years, arm.median, colour=colour),
        ]
    error = float(wilson_interval(abs(impact.added_risk), runs)[1]) - abs(impact.added_risk)
    return [
        lead(_verdict(impact)),
        *assumed_start(scenario),
        Text(
            f"Killing {amount} of the {who} {timing(event)}, from {start_text(scenario)} "
            f"adults, takes the risk of extinction from {chance(arms[0].extinction_risk, runs)} to "
            f"{chance(arms[1].extinction_risk, runs)}."
        ),
        Chart(
            "Adults with and without the project",
            "Medians and 95% of runs, on the same random numbers.",
            x,
            y,
            series,
            guides,
        ),
        Table("Effects of the project", ["Outcome", "Without", "With", "Difference"], rows),
        note(
            "The runs are paired; the added risk has a Monte Carlo error of about "
            f"±{decimals(error * 100, 2)} points. Allowable harm is for a lasting cut in survival, so a "
            "short project that exceeds it may still cost little, and a fixed number killed weighs more if "
            "the population falls. This informs a decision; it isn't one."
        ),
    ]


def _points(difference: float) -> str:
    return f"{signed(decimals(difference * 100, 1))} points"


def decline(scenario: Scenario) -> list[Block]:
    curves = decline_by_harm(scenario)
    names = [
        f"{timing(event).removesuffix(' from year 1 on').capitalize()}; judged in year {year}"
        for event, year, _ in curves
    ]
    who = lower_first(scenario.harm.project.animals)
    rows: list[list[Cell]] = [
        [percent_cell(level), *(percent_cell(round(chances[index], 3)) for _, _, chances in curves)]
        for index, level in enumerate(LEVELS)
    ]
    return [
        Chart(
            "Probability of decline against harm",
            f"The chance of ending with fewer adults than today, when a share is killed ({who}).",
            Axis("Share killed each time", (0, 1), percent=True),
            Axis("Probability of decline", (-0.01, CHANCE_AXIS_TOP), percent=True),
            [
                Series(name, LEVELS, chances, **nth_style(index))
                for index, (name, (_, _, chances)) in enumerate(zip(names, curves, strict=True))
            ],
            [Guide("y", 0.5, "Even odds")],
        ),
        Table("Probability of decline", ["Share killed", *names], rows),
    ]
