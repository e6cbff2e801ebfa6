"""A biologist's own species: from plain facts, counts and ranges, and kept through a reload."""

from datetime import date

import pytest
from driving import ROOT, edit_table, now, opened, press, quick, rerun, words
from plain import matrix_model, scenario_of
from pytest import approx
from streamlit.testing.v1 import AppTest

from rpa_app.dashboard.bundled import EXAMPLE, bundled
from rpa_app.dashboard.typed import trend_range
from rpa_core import assess, load_case, mean_growth

pytestmark = pytest.mark.slow
DARTER = {
    "name": "Darter",
    "lifespan": "4",
    "maturity": "1",
    "length_mm": "60",
    "eggs": "100",
    "adult_survival": "0,4",
    "recovery.start": "2,000",
    "trend": "declining 5% a year",
    "habitat.available_ha": "3",
}


def made(app=None, **changes):
    app = app.switch_page(str(ROOT / "pages" / "new.py")).run() if app else opened("new")
    assert not any(box.value for box in app.text_input)
    for field, text in (DARTER | changes).items():
        app.text_input(key=f"new-{field}").set_value(text)
    app.button(key="new-assess").click()
    return rerun(app)


def test_the_darters_facts_become_its_assessment():
    app = made()
    darter = now(app)
    assert (darter.method, darter.recovery.start, darter.habitat.available_ha) == ("current", 2_000, 3)
    assert (darter.growth.rate, darter.growth.observed) == (0.95, True)
    assert "With 2,000 adults declining 5% a year" in words(app)
    assert "what-if" not in words(app).lower()


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"maturity": "6"}, "cannot mature at 6"),
        ({"adult_survival": "5e-7"}, "must be between"),
        ({"eggs": ""}, "This is needed"),
    ],
)
def test_a_fault_is_said_and_nothing_typed_is_lost(changes, said):
    app = made(**changes)
    assert said in app.error[0].value
    assert (app.text_input(key="new-length_mm").value, now(app)) == ("60", bundled(EXAMPLE))


def test_editing_the_facts_keeps_the_size_trend_and_habitat():
    tab = {"life_cycle_tab": "Edit rates"}
    app = opened("life_cycle", now(made()), **tab)
    app.text_input(key="facts-lifespan").set_value("5")
    app.text_input(key="facts-adult_survival").set_value("0.3 à 0.6")
    app.button(key="facts-update").click()
    edited = now(rerun(app, **tab))
    assert (len(edited.model.classes), edited.model.classes[2].survival.mean) == (6, approx(0.45))
    assert (edited.recovery.start, edited.growth.rate, edited.habitat.available_ha) == (2_000, 0.95, 3)
    assert [uncertain.name for uncertain in edited.uncertain] == ["facts.adult_survival"]


def test_a_reload_keeps_every_species_even_two_of_one_name():
    app = made(made(), eggs="300")
    second = now(app)
    app.switch_page(str(ROOT / "pages" / "overview.py")).run().selectbox(key="species").set_value(
        "carmine-shiner"
    ).run()
    again = AppTest.from_file(str(ROOT / "rpa_app" / "main.py"), default_timeout=120)
    again.query_params.update(app.query_params)
    again.run()
    assert now(again.selectbox(key="species").set_value("own:Darter (2)").run()) == second
    assert now(again.selectbox(key="species").set_value("own:Darter").run()).facts.eggs == 100


def counts(*columns):
    return "\n".join(
        [
            "year," + ",".join(columns),
            *(
                f"{2005 + year},"
                + ",".join(
                    str(round(900 * (0.96 + 0.03 * place) ** year * (1.1 if year % 2 else 1)))
                    for place in range(len(columns))
                )
                for year in range(15)
            ),
        ]
    )


@pytest.mark.parametrize("are_adults", [False, True])
def test_one_click_makes_counts_the_trend_and_the_last_is_todays_size_only_if_so_told(redhorse, are_adults):
    tab = {"life_cycle_tab": "Fit to data"}
    app = opened("life_cycle", quick(redhorse), **tab, pasted_counts=counts("count"))
    assert "declining 4% a year" in words(app)
    app.checkbox(key="counts-are-adults").set_value(are_adults)
    rerun(app, **tab).button(key="use-counts").click()
    scenario = now(rerun(app, **tab))
    assert (scenario.growth.rate, scenario.growth.observed) == (approx(0.96, abs=0.003), True)
    assert scenario.recovery.start == (508 if are_adults else None)


def test_counts_of_three_populations_make_three_populations(redhorse):
    tab = {"life_cycle_tab": "Fit to data"}
    app = opened("life_cycle", quick(redhorse), **tab, pasted_counts=counts("Upper", "Middle", "Lower"))
    for place, adults in enumerate(("400", "1,200", "90")):
        app.text_input(key=f"counted-adults-{place}").set_value(adults)
    rerun(app, **tab).button(key="use-counts").click()
    scenario = now(rerun(app, **tab))
    assert [
        (population.name, population.adults, round(population.trend, 2))
        for population in scenario.populations
    ] == [
        ("Upper", 400, 0.96),
        ("Middle", 1_200, 0.99),
        ("Lower", 90, 1.02),
    ]
    outlook = words(opened("risk", scenario, risk_tab="Outlook and status"))
    assert "losing any of them" in outlook
    assert "No animal moves between" in outlook


def test_ranges_are_typed_in_the_sidebar_or_the_table_and_say_what_to_measure(shiner):
    tab = {"life_cycle_tab": "Fit to data", "fold_ranges": True}
    app = opened("life_cycle", quick(shiner).with_risk(years=20), **tab)
    app.text_input(key="trend").set_value("-20 to 5")
    rerun(app, **tab)
    edit_table(
        app,
        "ranges",
        {"added_rows": [{"Input": "Adult survival", "Range, such as 0.3-0.5": "0,2 à 0,3"}]},
        **tab,
    )
    assert [(uncertain.name, uncertain.low, uncertain.high) for uncertain in now(app).uncertain] == [
        ("growth.rate", 0.8, 1.05),
        ("Adult survival", 0.2, 0.3),
    ]
    assert "Measure the trend next" in words(opened(scenario=now(app)))


def test_a_guess_at_births_is_stated_and_can_be_corrected_on_the_page():
    plant = quick(scenario_of(matrix_model([[0.1, 0.1, 5], [0.3, 0.5, 0.1], [0, 0.3, 0.6]])))
    assert "from Class 2 and Class 3 into Class 1 are taken as births" in words(opened(scenario=plant))
    tab = {"life_cycle_tab": "Edit rates"}
    app = opened("life_cycle", plant, **tab)
    app.multiselect(key="births").set_value(["Class 3 → Class 1 (5)"])
    corrected = now(rerun(app, **tab))
    assert corrected.cycle.adults == (2,)
    assert mean_growth(corrected).growth_rate == approx(mean_growth(plant).growth_rate)


def test_a_tables_low_and_high_are_asked_about(few_draws):
    tab = {"new_tab": "From a file"}
    table = "age,survival_low,survival_high,eggs\n0,0.01,0.03,0\n1,0.3,0.5,80"
    app = opened("new", **tab, pasted=table)
    assert "low and high values" in app.info[0].value
    app.radio[0].set_value("uncertainty")
    rerun(app, **tab).button(key="use-table").click()
    scenario = now(rerun(app, **tab))
    assert [end for uncertain in scenario.uncertain for end in (uncertain.low, uncertain.high)] == approx(
        [0.01, 0.03, 0.3, 0.5]
    )
    assert not scenario.cycle.varies


def test_a_new_table_can_replace_a_species_model_and_keep_its_population():
    tab = {"new_tab": "From a file"}
    app = opened("new", now(made()), **tab, pasted="age,survival,fecundity\n0,0.3,0\n1,0.6,2")
    app.button(key="use-table-instead").click()
    darter = now(rerun(app, **tab))
    assert (darter.name, darter.recovery.start, darter.growth.rate, darter.habitat.available_ha) == (
        "Darter",
        2_000,
        0.95,
        3,
    )
    assert (len(darter.model.classes), darter.facts) == (2, None)


def test_aged_fish_of_two_species_are_asked_about():
    rows = [
        f"{name},{age},{size * (1 - 0.7 ** (age + 0.2)) + fish:.0f}"
        for name, size in (("perch", 250), ("pike", 900))
        for age in range(1, 8)
        for fish in range(40 // age)
    ]
    tab = {"life_cycle_tab": "Fit to data", "fold_fish": True, "fold_counts": False}
    app = opened("life_cycle", load_case("black-redhorse"), **tab)
    app.file_uploader[0].upload("fish.csv", "\n".join(["species,age,length_mm", *rows]).encode())
    assert not rerun(app, **tab).get("plotly_chart")
    app.selectbox(key="fish-population").set_value("pike")
    assert len(rerun(app, **tab).get("plotly_chart")) == 2


def test_a_reload_keeps_the_figures_given_for_a_bundled_species(redhorse):
    culvert = quick(redhorse).set("recovery.start", 900).set("harm.project.amount", 40)
    app = opened(scenario=culvert).selectbox(key="species").set_value("carmine-shiner").run()
    again = AppTest.from_file(str(ROOT / "rpa_app" / "main.py"), default_timeout=120)
    again.query_params.update(app.query_params)
    assert now(again.run().selectbox(key="species").set_value("black-redhorse").run()) == culvert


def test_the_first_real_figures_become_the_baseline_and_later_ones_are_changes(redhorse):
    app = opened(scenario=quick(redhorse))
    for adults in ("900", "1500"):
        (box,) = (box for box in app.text_input if box.label == "Adults today")
        box.set_value(adults)
        visit = rerun(app).session_state["visit"]
    assert (visit.baseline.recovery.start, visit.scenario.recovery.start) == (900, 1_500)


def test_a_project_is_asked_how_long_it_lasts_before_any_verdict(redhorse):
    tab = {"sensitivity_tab": "A project"}
    app = opened("sensitivity", quick(redhorse).set("recovery.start", 2_500).with_growth(1, True), **tab)
    assert "project-amount" not in [box.key for box in app.text_input]
    app.radio(key="project-duration").set_value("once")
    rerun(app, **tab).text_input(key="project-amount").set_value("15")
    assert "Allowable: its cost is negligible" in words(rerun(app, **tab))
    app.radio(key="project-duration").set_value("always")
    assert "Not allowable" in words(rerun(app, **tab))
    app.radio(key="project-duration").set_value("some")
    this_year = date.today().year
    for name, year in (("first_year", this_year + 2), ("last_year", this_year + 4)):
        rerun(app, **tab).text_input(key=f"harm.project.{name}").set_value(str(year))
    project = now(rerun(app, **tab)).harm.project
    assert (project.amount, project.first_year, project.last_year) == (15, 3, 5)
    app.text_input(key="harm.project.first_year").set_value("2019")
    assert "2019 is past" in rerun(app, **tab).toast[0].value


def test_a_mussels_form_takes_its_density():
    mussel = assess(now(made(**{"length_mm": "", "habitat.density": "0,5"})))
    assert mussel.habitat_need(10_000).mapv_ha == approx(2)


def test_a_forgotten_species_leaves_the_list_and_undo_brings_it_back():
    app = made()
    darter = now(app)
    rerun(app, your_species=True).button(key="forget-species-0").click()
    assert "own:Darter" not in rerun(app).session_state["visit"].every_species
    assert now(press(app, "undo")) == darter


@pytest.mark.parametrize(
    "typed",
    [
        "5% decline",
        "loss of 5%",
        "minus 5",
        "diminution de 5 %",
        "declining 5% a year",
        "-5 %/yr",
        "baisse de 5 % par an",
    ],
)
def test_a_decline_in_words(typed):
    assert trend_range(typed) == (0.95, 0.95)


def test_a_project_can_be_judged_for_one_of_several_populations(shiner):
    named = [{"name": "Creek", "adults": 500, "trend": 0.9}, {"name": "Pond", "adults": 900, "trend": 1.1}]
    app = opened("sensitivity", quick(shiner).replace(populations=named), sensitivity_tab="A project")
    app.button(key="alone-1").click()
    pond = now(rerun(app, sensitivity_tab="A project"))
    assert (pond.populations, pond.recovery.start, pond.growth.rate) == ((), 900, 1.1)
