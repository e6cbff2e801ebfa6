"""The page of advice, read as a reviewer would."""

import re

import pytest
from animals import KINDS as ANIMALS
from animals import room_for
from plain import matrix_model, scenario_of

from rpa_app.findings import comparison
from rpa_app.findings.advice import advice
from rpa_app.findings.headlines import FIGURES, _short_chance, summary
from rpa_app.reports import KINDS, compile_report, render
from rpa_app.reports.front_pages import POINTS, type_size
from rpa_core import Scenario, assess
from rpa_core.estimation.plain_facts import Facts, model_from_facts
from rpa_core.scenario.recovery_settings import Population
from rpa_tables import read_table

CULVERT = {"amount": 40, "animals": "Adults"}


@pytest.fixture(scope="module")
def darter():
    facts = Facts(lifespan=4, maturity=1, eggs=100, adult_survival=0.4, length_mm=60)
    return Scenario.checked(
        {
            "name": "Darter",
            "method": "current",
            "model": model_from_facts(facts),
            "facts": facts,
            "growth": {"rate": 0.95, "observed": True},
            "recovery": {"start": 2_000},
            "habitat": {"available_ha": 3},
            "simulation": {"replicates": 400},
        }
    )


@pytest.fixture
def quick(redhorse):
    return redhorse.set("simulation.replicates", 400)


def topics(scenario):
    return {
        topic.heading: " ".join(text.text for text in topic.sentences) for topic in advice(assess(scenario))
    }


def page(scenario):
    return " ".join(topics(scenario).values())


def tiles(scenario):
    return {tile.label: tile for tile in (figure.of(assess(scenario)) for figure in FIGURES)}


def test_the_advice_has_the_users_figures_and_the_dashboards(darter):
    said, shown = topics(darter), tiles(darter)
    assert said["In short."] == (
        f"Halt the decline. Aim for at least {shown['Recovery target'].text} adults, in at least "
        f"{shown['Habitat needed'].text} of suitable habitat. Allow only negligible harm: at most "
        f"{shown['Harm it can bear'].text} of the animals a year."
    )
    for words in (
        "2,000 adults declining 5% a year",
        f"is {shown['Extinction risk'].text} without a rebound",
        "not known whether",
    ):
        assert words in said["The population today."]
    assert "It rests on conventions" in said["Recovery target."]
    assert "The 3 ha available is enough" in said["Habitat."]
    assert "With threats lifted" in said["Time to recover."]
    assert "what-if" not in page(darter)


@pytest.mark.slow
@pytest.mark.parametrize("trend", [0.96, 1, 1.02])
@pytest.mark.parametrize("kind", ["darter", "turtle", "mussel", "spawns once"])
def test_a_page_has_one_target_and_one_area_and_the_overviews_figures(kind, trend):
    scenario = ANIMALS[kind].by_current_practice(
        recovery__start=3_000, simulation__replicates=500, **room_for(9e4)
    )
    scenario = scenario.with_growth(trend, observed=True)
    said, shown = page(scenario), tiles(scenario)
    assert set(re.findall(r"(?:target is|target of|at least) ([\d,]+) adults", said)) == {
        shown["Recovery target"].text
    }
    assert set(re.findall(r"(?:needs|at least) ([\d,.]+ ha)", said)) == {shown["Habitat needed"].text}
    assert summary(assess(scenario))[0] in said
    assert f"added deaths of {shown['Harm it can bear'].text} a year" in said
    assert ("Halt the decline" in said) == (trend < 1)
    assert not re.search("spawn", said)


def test_an_assumed_size_and_trend_give_what_ifs_and_no_verdict(quick):
    said = topics(quick.set("harm.project", CULVERT))
    assert "No level of harm can be advised" in said["In short."]
    assert "No verdict yet" in said["The project."]
    for topic in ("The population today.", "Allowable harm.", "The project.", "Time to recover."):
        assert "As a what-if" in said[topic], topic
    assert "status" not in said["The population today."]


@pytest.mark.parametrize(
    ("trend", "project", "verdict"),
    [
        (1.08, {"amount": 5}, "Allowable: the population can afford it"),
        (1.08, {"amount": 400}, "Not allowable"),
        (0.97, {"amount": 5}, "Not allowable"),
        (0.97, {"amount": 5, "last_year": 1}, "Allowable: its cost is negligible"),
    ],
)
def test_a_project_gets_its_effect_and_then_its_verdict_once(quick, trend, project, verdict):
    scenario = (
        quick.set("recovery.start", 1_000).with_growth(trend, observed=True).set("harm.project", project)
    )
    said = page(scenario)
    assert said.index("costs up to") < said.index(verdict)
    assert len(re.findall(r"(?:Not a|A)llowable:", said)) == 1


def test_a_busy_page_names_the_populations_as_typed_and_stays_legible(quick):
    rivers = [
        Population(name=name, adults=adults, trend=trend, habitat_ha=area)
        for name, adults, trend, area in [
            ("Grand", 1200, 1.08, 40),
            ("1.5% to {x}", 90, 1.02, 2),
            ("Ausable", 400, 1.05, 3),
        ]
    ]
    scenario = quick.replace(populations=rivers).set("harm.project", CULVERT)
    chapters = compile_report(scenario, brief=True).chapters
    assert all(
        "1.5% to {x}" in " ".join(part.text for part in chapters[name]) for name in ("Advice", "Résumé")
    )
    assert "under the target today: 3 of 3" in page(scenario)
    assert type_size(chapters["Advice"], is_first=True) >= 9
    assert type_size(chapters["Advice"] * 2, is_first=True) < POINTS


@pytest.mark.slow
@pytest.mark.parametrize(
    ("settings", "trend", "words"),
    [
        ({}, 1.05, "a lasting loss of"),
        (room_for(20), 1.0, "More adults are said to live there (2,000) than the habitat holds (about 20)"),
        ({"growth__rebounds": "yes"}, 0.97, "room assumed for twice the target"),
        ({"harm__killed": "after"}, 1.0, "killed after they breed"),
        ({"realism__events": [{"amount": 3}]}, 1.02, "growing 2% a year, and removals on top of that"),
        (
            {"realism__events": [{"action": "spare", "amount": 3}]},
            0.98,
            "count on preventing the deaths of 3 adults",
        ),
    ],
)
def test_what_a_figure_rests_on_is_said_beside_it(settings, trend, words):
    usual = {"recovery__start": 2_000 if trend >= 1 else 300, "simulation__replicates": 300}
    assert words in page(ANIMALS["turtle"].by_current_practice(**usual | settings).with_growth(trend, True))


def test_a_reintroduction_is_judged_on_establishing(darter):
    stocking = {"action": "stock", "amount": 500, "last_year": 10}
    scenario = (
        darter.with_growth(1.0, assumed=True).set("recovery.start", 0).set("realism.events", [stocking])
    )
    assert re.search(r"what-if.*chance of establishing", page(scenario))
    assert "Halt the decline" not in page(scenario) and "Allowable harm." not in topics(scenario)


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        ([[0, 0], [0.5, 0.8]], "no animal in this model lives to breed"),
        ([[0, 0.3], [0.3, 0.3]], "No recovery target can be set"),
        ([[0, 1], [0.5, 0.6]], "cannot be estimated without body lengths"),
        (
            [[0, 900], [0.5, 0.6]],
            "No level of harm can be advised until the adults and their trend are known, and plausible",
        ),
    ],
)
def test_a_model_without_an_answer_gets_a_report_that_names_the_cause(matrix, cause):
    scenario = scenario_of(matrix_model(matrix), simulation__replicates=100)
    assert cause in page(scenario)
    assert all(render(compile_report(scenario, brief=True), ending) for ending in KINDS)


def test_too_little_habitat_reaches_the_headline_and_the_advice(darter):
    scenario = darter.set("habitat.available_ha", 0.3 * assess(darter).habitat_need().mapv_ha)
    assert "short of the target" in summary(assess(scenario))[0]
    assert tiles(scenario)["Median recovery"].detail == "too little habitat"
    assert "more habitat than there is" in topics(scenario)["In short."]


def test_a_target_of_millions_comes_with_its_cause(darter):
    scenario = darter.with_method("papers")
    assert "should be checked before it is adopted" in topics(scenario)["In short."]
    assert "because catastrophes strike every" in topics(scenario)["Caution."]


def test_only_the_works_that_the_scenario_uses_are_listed(darter, quick):
    def listed(scenario):
        return " ".join(part.text for part in compile_report(scenario, brief=True).chapters["References"])

    for author in ("Froese", "Niel", "van der Lee"):
        assert author in listed(darter)
        assert author not in listed(quick)
    assert "Humbert" not in listed(darter)
    assert quick.citation in listed(quick)


def test_a_changed_rate_is_named_before_the_advice_that_rests_on_it(darter):
    assert topics(darter)["In short."].startswith("Halt the decline.")
    assert topics(darter.with_change("s2", 0.3))["In short."].startswith("This advice supposes the changes")


def counts_at(growth, last):
    wobble = [1.1, 0.9, 1.05, 0.95] * 3
    return [(2010 + year, last * growth ** (year - 11) * wobble[year]) for year in range(12)]


@pytest.fixture
def three(darter, few_draws):
    darter = darter.set("growth.rebounds", "no").set("simulation.replicates", 100)
    named = [
        Population(name="Creek", adults=800).with_counts(counts_at(0.93, 800)),
        Population(name="Pond", adults=800, trend=1.06),
        Population(name="Estuary", adults=800, trend=1.008),
    ]
    return darter.set("recovery.start", None).replace(populations=named)


@pytest.mark.slow
@pytest.mark.parametrize(("goal", "words"), [("each", "in each population"), ("any", "in all")])
def test_three_populations_have_one_target_and_one_area_for_their_goal(three, goal, words):
    said = page(three.set("recovery.goal", goal).with_risk(struck="separately", years=20))
    (target,) = set(re.findall(r"(?:target is|target of|at least) ([\d,]+ adults in \w+)", said))
    assert words.startswith(target.partition("adults ")[2])
    assert len(set(re.findall(r"(?:needs|at least) ([\d,.]+ ha)", said))) == 1
    assert said.startswith("Halt the decline in Creek.")


def test_a_refused_project_comes_with_the_largest_kill_that_passes_and_shows_in_a_comparison(quick):
    before = quick.with_growth(1.06, observed=True).set("recovery.start", 900)
    scenario = before.set("harm.project", {"amount": 200})
    assert f"up to {assess(scenario).largest_allowable:.0f} each time" in page(scenario)
    lead, table, *_ = comparison.side_by_side([("Before", assess(before)), ("After", assess(scenario))])
    assert lead.text.endswith("not allowable.")
    assert table.rows[0] == ["The project", "–", "Not allowable"]


def test_a_report_says_what_was_assumed_of_a_table_without_telling_its_reader_to_read_it_again(tmp_path, rpa):
    table = tmp_path / "turtle.csv"
    table.write_text("stage,duration,survival,fecundity\nEgg,1,.2,0\nJuvenile,9,.7,0\nAdult,30,.9,70")
    scenario = read_table(table).set("simulation.replicates", 400)
    said = " ".join(
        part.text for part in compile_report(scenario, brief=True).chapters["Assumptions and cautions"]
    )
    assert "counts daughters per female" in said and "die when they leave" in said
    assert not re.search("again|blank", said)
    assert "(--fecundity eggs)" in " ".join(rpa("assess", table, "--only", "growth")[1].split())


def test_the_advice_on_a_reintroduction_gives_the_plan_that_it_counts_on(darter):
    stocking = {"action": "stock", "amount": 400, "last_year": 10}
    scenario = darter.with_growth(1.05, observed=True).set("recovery.start", 0)
    said = page(scenario.set("realism.events", [stocking]))
    assert "count on stocking 400 adults every year from year 1 to year 10." in said
    assert "The population is growing" not in said


@pytest.mark.parametrize(("risk", "runs", "text"), [(0.005, 2_999, "< 1%"), (0.0005, 29_995, "< 0.1%")])
def test_a_tile_never_puts_a_risk_under_a_limit_that_it_is_over(risk, runs, text):
    assert _short_chance(risk, runs) == text
