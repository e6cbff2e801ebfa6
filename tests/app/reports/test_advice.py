import re
import string

import pytest
from plain import matrix_model, scenario_of
from rpa_app.findings.advice.sentences import french_figure, worded, wording
from rpa_core.analyses.several_populations import alone

from rpa_app.findings import comparison, several, uncertainty
from rpa_app.findings.advice import allowed
from rpa_app.findings.headlines import FIGURES, readings
from rpa_app.findings.risk import interval_text
from rpa_app.reports import KINDS, compile_report, render
from rpa_app.reports.document import Passage
from rpa_app.reports.front_pages import POINTS, type_size
from rpa_core import Scenario, extinction_curve
from rpa_core.analyses.habitat import habitat_need
from rpa_core.analyses.project import largest_allowable, project_impact
from rpa_core.analyses.recovery import threats_lifted
from rpa_core.estimation.plain_facts import Facts, model_from_facts
from rpa_core.scenario.recovery import Population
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


def topics(scenario, chapter="Advice"):
    parts = compile_report(scenario, brief=True).chapters[chapter]
    return {part.topic: part.text for part in parts if isinstance(part, Passage)}


def page(scenario, chapter="Advice"):
    return " ".join(topics(scenario, chapter).values())


def numbers(text):
    return sorted(re.findall(r"\d+", re.sub(r"(?<=\d)[,.\u00a0](?=\d)", "", text)))


def test_both_languages_have_every_sentence_with_the_same_blanks():
    def blanks(language):
        return {
            key: {name for _, name, _, _ in string.Formatter().parse(text) if name} - {"reason"}
            for key, text in wording(language).items()
        }

    assert blanks("en") == blanks("fr")


@pytest.mark.parametrize(
    ("english", "french"),
    [
        ("1,500 to 24,000", "1_500 à 24_000"),
        ("under 0.1%", "moins de 0,1_%"),
        ("1.5 million to 2 billion", "1,5_million à 2_milliards"),
        ("−6.1% to over 100%", "−6,1_% à plus de 100_%"),
    ],
)
def test_french_figures(english, french):
    assert french_figure(english) == french.replace("_", "\u00a0")


def test_the_advice_has_the_users_figures_and_the_dashboards(darter):
    said = topics(darter)
    tiles = {figure.label: reading.text for figure, reading in zip(FIGURES, readings(darter), strict=True)}
    assert said["In short."] == (
        f"Halt the decline. Aim for at least {tiles['Recovery target']} adults, in at least "
        f"{tiles['Habitat needed']} of suitable habitat. Allow no added harm."
    )
    for words in ("2,000 adults", "declining 5% a year", f"is {tiles['Extinction risk']}."):
        assert words in said["The population today."]
    error = f"simulation's own error puts it at {interval_text(extinction_curve(darter).mvp_interval)};"
    for words in (error, "A risk of 5% needs", "older method"):
        assert words in said["Recovery target."]
    assert "The 3 ha available is enough" in said["Habitat."]
    assert "If threats were lifted" in said["Time to recover."]
    assert "what-if" not in page(darter)
    assert numbers(page(darter)) == numbers(page(darter, "Résumé"))


def test_a_range_replaces_the_simulations_error_and_names_what_to_measure(darter):
    ranged = (
        darter.set("simulation.replicates", 100)
        .set("risk.years", 30)
        .with_range("risk.catastrophe", 0.02, 0.3)
    )
    (row,) = (row for row in uncertainty.ranges(ranged)[-1].rows if row[0].startswith("Recovery target"))
    assert f"its 95% range is {row[2]}." in page(ranged)
    assert "simulation's own error" not in page(ranged)
    assert "Measure the chance of a catastrophe next" in page(ranged)


def test_an_assumed_size_and_trend_give_what_ifs_and_no_verdict(quick):
    scenario = quick.set("harm.project", CULVERT)
    said = topics(scenario)
    assert "No level of harm can be advised" in said["In short."]
    assert "no verdict" in said["In short."]
    for topic in ("The population today.", "Allowable harm.", "The project.", "Time to recover."):
        assert all("what-if" in each for each in said[topic].split(". ") if "%" in each), topic
    results = compile_report(scenario, brief=True).chapters["Results"]
    assert not any("These projections" in getattr(part, "text", "") for part in results)


@pytest.mark.parametrize(
    ("trend", "amount", "verdict"),
    [
        (1.08, 5, "is within the allowable harm"),
        (1.08, 400, "is not allowable"),
        (0.97, 1, "is not allowable"),
    ],
)
def test_a_project_gets_its_verdict_at_both_timings(quick, trend, amount, verdict):
    known = quick.set("recovery.start", 1_000).with_growth(trend, observed=True)
    scenario = known.set("harm.project", CULVERT | {"amount": amount})
    assert f"The project {verdict}, whether it kills before or after spawning." in page(scenario)
    assert (trend > 1) == (f"under {readings(scenario)[3].text} of the animals" in page(scenario))
    assert numbers(page(scenario)) == numbers(page(scenario, "Résumé"))


def test_a_busy_page_names_the_populations_as_typed_and_keeps_its_type_size(quick):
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
    assert "1.5% to {x} compte 90 adultes" in page(scenario, "Résumé")
    assert "for at least one of them" in page(scenario)
    assert "under that today: 3 of 3" in topics(scenario)["In short."]
    assert "2 of the 3 fall short" in page(scenario)
    assert type_size(chapters["Advice"], "en") == type_size(chapters["Résumé"], "fr") == POINTS
    assert type_size(chapters["Advice"] * 2, "en") < POINTS
    assert "no francophone has checked" in chapters["Résumé"][0].text


def test_a_reintroduction_is_judged_on_establishing(darter):
    stocking = {"action": "stock", "amount": 500, "last_year": 10}
    scenario = (
        darter.with_growth(1.0, assumed=True).set("recovery.start", 0).set("realism.events", [stocking])
    )
    assert "this is a reintroduction" in page(scenario)
    assert re.search(r"what-if.*chance of establishing.* would be", page(scenario))


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        ([[0, 0], [0.5, 0.8]], "no animal in this model lives to breed"),
        ([[0, 0.3], [0.3, 0.3]], "the rates give a decline even without catastrophes"),
        ([[0, 1], [0.5, 0.6]], "cannot be estimated without body lengths"),
        ([[0, 900], [0.5, 0.6]], "No level of harm can be advised until the growth rate has been checked"),
    ],
)
def test_a_model_without_an_answer_gets_a_report_that_names_the_cause(matrix, cause):
    scenario = scenario_of(matrix_model(matrix), simulation__replicates=100)
    assert cause in page(scenario)
    assert all(render(compile_report(scenario, brief=True), ending) for ending in KINDS)


def test_a_target_that_needs_other_rates_changed_says_so():
    scenario = scenario_of(
        {
            "kind": "age",
            "classes": [{"survival": 0.5}, {"survival": 0.3, "fecundity": 0.3}, {"fecundity": 0.3}],
        },
        growth__calibration="long-run",
        simulation__replicates=100,
    )
    assert "other rates were changed" in topics(scenario)["Caution."]


def test_a_population_without_a_trend_is_a_what_if_beside_one_that_has_it(quick):
    scenario = quick.replace(
        populations=[Population(name="Grand", adults=900), Population(name="Thames", adults=400, trend=0.95)]
    )
    today = topics(scenario)["The population today."]
    assert "Thames has 400 adults, a trend of −5% a year" in today
    assert "Grand has 900 adults; if its trend were" in today


def test_a_recovery_time_that_ignores_too_little_habitat_says_so(quick):
    for hectares, is_short in ((2, True), (500, False)):
        recovery = topics(quick.set("habitat.available_ha", hectares))["Time to recover."]
        assert ("no account of the shortage of habitat" in recovery) == is_short


def test_a_target_of_millions_comes_with_its_cause(darter):
    scenario = darter.with_method("papers")
    assert "should be checked before it is adopted" in topics(scenario)["In short."]
    assert "between catastrophes" in topics(scenario)["Caution."]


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
    opening = topics(darter.with_change("s2", 0.3))["In short."].split(". ")[0]
    assert "supposes changes" in opening
    assert "the trend is −5% a year" in opening


def test_a_project_that_passes_on_the_best_trend_says_how_often_it_does(quick):
    scenario = quick.with_growth(1.05, observed=True).with_range("growth.rate", 0.97, 1.13)
    scenario = scenario.set("recovery.start", 1e6).set("harm.project", CULVERT)
    # So small a kill passes wherever the population grows: 13 of the range's 16 points.
    (share,) = re.findall(r"holds in only (\d+)% of cases", topics(scenario)["In short."])
    assert int(share) == pytest.approx(81, abs=2)


def counts_at(growth, last):
    wobble = [1.1, 0.9, 1.05, 0.95] * 3
    return [(2010 + year, last * growth ** (year - 11) * wobble[year]) for year in range(12)]


@pytest.fixture
def three(darter):
    trends = {"Creek": 0.93, "Pond": 1.06, "Estuary": 1.008}
    named = [
        Population(name=name, adults=800).with_counts(counts_at(rate, 800)) for name, rate in trends.items()
    ]
    return darter.set("recovery.start", None).replace(populations=named)


def test_a_total_struck_separately_does_not_hide_what_each_population_needs(three):
    scenario = three.set("risk.struck", "separately")
    each, total = (extinction_curve(one).rounded_mvp for one in (alone(scenario), scenario))
    assert total < 2_400 < each
    assert topics(scenario)["In short."].startswith(
        f"Halt the decline in Creek. Aim for at least {each:,.0f} adults in each population"
    )
    assert "Struck together, the populations would need" in topics(scenario)["Recovery target."]
    assert (readings(scenario)[2].text, readings(scenario)[2].detail) == (
        "Total only",
        "3 of 3 are too small",
    )


def test_no_harm_is_advised_for_a_population_that_its_counts_do_not_show_growing(three):
    said = [worded(each, "en") for each in allowed.harm(three)]
    assert [each.split()[0] for each in said if "is growing" in each] == ["Pond"]
    assert [str(row[-1]) for row in several.table(three).rows][::2] == ["none", "growth not shown"]


def test_a_changed_trend_is_not_set_beside_the_interval_of_the_counts(three):
    assert "95% interval" in page(three)
    assert "95% interval" not in page(three.with_change("Adult survival", 0.05))


def test_too_little_habitat_rules_out_recovery_on_every_page(darter):
    need = habitat_need(darter).mapv_ha
    scenario = darter.set("habitat.available_ha", round(0.8 * need, 2))
    assert threats_lifted(scenario).recovered[-1] > 0.5  # good years touch the target
    assert readings(scenario)[2].detail == "too little habitat"
    assert "available is too little" in topics(scenario)["In short."]


def test_a_range_is_never_narrower_than_the_simulations_error_and_one_input_is_not_ranked(darter):
    scenario = darter.with_range("facts.adult_survival", 0.399, 0.401).with_range(
        "recovery.start", 1_000, 3_000
    )
    assert f"95% range is {interval_text(extinction_curve(scenario).mvp_interval)}" in page(scenario)
    assert "range of 1,000 to 3,000" in page(scenario)
    assert "the only input with a range" in page(darter.with_range("facts.adult_survival", 0.3, 0.5))


def test_a_refused_project_comes_with_the_largest_kill_that_passes_and_shows_in_a_comparison(quick):
    before = quick.with_growth(1.06, observed=True).set("recovery.start", 900)
    scenario = before.set("harm.project", {"amount": 200})
    largest = largest_allowable(scenario)
    verdicts = [
        project_impact(scenario.set("harm.project.amount", largest + more)).allowable for more in (0, 1)
    ]
    assert verdicts[0] and not verdicts[1]
    assert f"up to {largest:.0f} each time" in topics(scenario)["In short."]
    lead, table, *_ = comparison.side_by_side([("Before", before), ("After", scenario)])
    assert lead.text.endswith("not allowable.")
    assert table.rows[0] == ["The project", "–", "Not allowable"]


def test_a_report_says_what_was_assumed_of_a_table_without_telling_its_reader_to_read_it_again(tmp_path, rpa):
    table = tmp_path / "turtle.csv"
    table.write_text("stage,duration,survival,fecundity\nEgg,1,.2,0\nJuvenile,9,.7,0\nAdult,30,.9,70")
    scenario = read_table(table).set("simulation.replicates", 400)
    said = " ".join(
        each.text for each in compile_report(scenario, brief=True).chapters["Assumptions and cautions"]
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


def test_the_limit_in_short_comes_with_what_removals_use_and_the_risk_already_run(darter):
    scenario = darter.with_growth(1.05, observed=True).set("recovery.start", 200)
    removed = scenario.set("realism.events", [{"amount": 0.01, "unit": "share"}])
    in_short = topics(removed, "Advice")["In short."]
    assert "Existing removals already use" in in_short
    assert "Even less may be too much" in in_short
