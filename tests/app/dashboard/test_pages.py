import re
import threading
import time

import pytest
from driving import ROOT, charts, edit_table, now, opened, press, quick, rerun, words

from rpa_app.dashboard import turns
from rpa_app.dashboard.bundled import BUNDLED, EXAMPLE, bundled
from rpa_app.dashboard.exercises import exercise
from rpa_app.dashboard.scenario_edits import with_populations
from rpa_app.dashboard.templates import TEMPLATES
from rpa_app.dashboard.typed import cell_text
from rpa_core import (
    CASES,
    Scenario,
    allowable_harm,
    assess,
    elasticities,
    extinction_curve,
    load_case,
    recovery_forecast,
)
from rpa_core.estimation.life_history import LifeHistory, age_model
from rpa_core.scenario.files import scenario_text
from rpa_core.scenario.link import decode_link, encode_link
from rpa_core.scenario.recovery_settings import Population
from rpa_tables import parse_number


def test_the_overview_opens_on_an_example_and_says_what_the_tool_does():
    app = opened()
    assert len(charts(app)) == 3
    assert "(invented)" in words(app) and "rpa turns a species' life history" in words(app)
    assert "what-if" not in words(app).lower()
    assert decode_link(app.session_state["visit"].link)[0] == bundled(EXAMPLE)
    assert "This is a what-if" in words(opened(scenario=load_case("black-redhorse")))


def test_the_guide_opens_without_links_that_lead_nowhere():
    text = words(opened("guide"))
    assert "# User guide" in text and ".md" not in text


@pytest.mark.slow
def test_every_slider_of_the_example_moves_its_risk_by_two_points_or_more():
    app = opened(scenario=bundled(EXAMPLE).set("simulation.replicates", 2_000))
    usual = assess(now(app)).outlook.outcome.risk
    for key in [slider.key for slider in app.sidebar.slider]:
        slider = app.slider(key=key)
        moved = slider.value * 2 or -10
        assert assess(now(slider.set_value(moved).run())).outlook.outcome.risk > usual + 0.02, key
        press(app, "reset")


def test_changing_the_method_starts_a_new_baseline():
    app = opened(scenario=quick(load_case("black-redhorse")))
    visit = app.selectbox(key="method").set_value("current").run().session_state["visit"]
    assert visit.baseline == visit.scenario and visit.scenario.method == "current"


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_no_slider_is_dead_and_both_ends_of_each_give_a_result(case):
    app = opened(scenario=load_case(case).set("simulation.replicates", 2_000).with_risk(catastrophe=0.1))
    usual = charts(app)
    for key in [slider.key for slider in app.sidebar.slider]:
        for end in ("min", "max"):
            slider = app.slider(key=key)
            if getattr(slider, end) != slider.value:
                rerun(slider.set_value(type(slider.value)(getattr(slider, end))).run())
                assert charts(app) != usual, key
                assert len(charts(app)) == 3, key
                app.button(key="reset").click().run()
    assert charts(app) == usual


def test_a_change_shows_the_baseline_survives_a_page_change_and_can_be_reset_and_undone(redhorse):
    app = opened(scenario=redhorse)
    app.slider(key="changes:Juvenile survival (ages 1–4)").set_value(-20).run()
    app.slider(key="risk.threshold").set_value(100).run()
    assert all("Baseline" in [trace["name"] for trace in chart] for chart in charts(app))
    assert app.metric[0].delta.startswith("-0.")
    changed = now(app)
    app.switch_page(str(ROOT / "pages" / "risk.py")).run()
    assert "falling to 100 adults" in words(app)
    assert now(app.button(key="reset").click().run()) == load_case("black-redhorse")
    assert app.slider(key="risk.threshold").value == 50
    assert now(app.button(key="undo").click().run()) == changed


def test_a_damaged_link_says_so():
    assert "damaged" in opened(code=encode_link([load_case("carmine-shiner")])[:-9]).error[0].value


def test_an_impossible_setting_is_named_and_changes_nothing():
    app = opened("habitat", load_case("black-redhorse"))
    app.text_input(key="habitat.available_ha").set_value("0").run()
    assert "Habitat available (ha) must be between" in app.toast[0].value
    assert now(app) == load_case("black-redhorse")


def test_an_upload_is_shown_before_it_is_used_and_a_failed_one_changes_nothing():
    tab = {"new_tab": "From a file"}
    app = opened("new", **tab)
    app.file_uploader[0].upload("bad.csv", b"0,NA\n.92,0\n")
    assert "NA" in rerun(app, **tab).error[0].value
    app.file_uploader[0].clear().upload(
        "perch.csv", "âge;survie;fécondité\n0;0,3;0\n1;0,6;2\n".encode("cp1252")
    )
    assert "λ = 1.2000" in words(rerun(app, **tab))
    assert now(app) == bundled(EXAMPLE)
    app.button(key="use-table").click()
    assert now(rerun(app, **tab)).name == "perch"
    assert now(app).method == "current"
    app.switch_page(str(ROOT / "pages" / "overview.py")).run()
    app.selectbox(key="species").set_value("carmine-shiner").run()
    assert now(app.selectbox(key="species").set_value("own:perch").run()).name == "perch"


def test_an_ambiguous_table_asks_and_takes_the_answer():
    tab = {"new_tab": "From a file"}
    app = opened("new", **tab, pasted="0 .4\n2 .7")
    assert "transposed" in app.info[0].value
    app.radio[0].set_value("rows")
    rerun(app, **tab).button(key="use-table").click()
    assert now(rerun(app, **tab)).model.matrices == (((0, 2), (0.4, 0.7)),)


def test_a_scenario_file_opens(shiner):
    tab = {"compare_tab": "Report and share"}
    app = opened("compare", **tab)
    app.file_uploader[0].upload("mine.toml", scenario_text(shiner.with_risk(threshold=8)).encode())
    rerun(app, **tab).button(key="open-scenario").click()
    assert now(rerun(app, **tab)) == shiner.with_risk(threshold=8)


def test_a_model_from_aged_fish():
    tab = {"life_cycle_tab": "Fit to data", "fold_fish": True, "fold_counts": False}
    app = opened("life_cycle", load_case("black-redhorse"), **tab)
    app.file_uploader[0].upload(
        "fish.csv", next(text for name, text in TEMPLATES.items() if "fish" in name).encode()
    )
    assert len(charts(rerun(app, **tab))) == 2
    for key in ("use-fits", "use-history"):
        app.button(key=key).click()
        rerun(app, **tab)
    assert now(app).name == "My species"
    assert now(app).model.classes[5].length_mm != pytest.approx(361, abs=5)


def test_a_pasted_decimal_comma_is_a_decimal_and_text_is_refused(redhorse):
    tab = {"life_cycle_tab": "Edit rates"}
    app = edit_table(
        opened("life_cycle", redhorse, **tab), "model", {"edited_rows": {3: {"Eggs": "Undetermined"}}}, **tab
    )
    assert 'Row 4 (Age "3"), "Eggs"' in app.error[0].value
    assert now(app) == redhorse
    edit_table(app, "model", {"edited_rows": {3: {"Eggs": "1,5", "Survival": "0,25"}}}, **tab)
    assert (now(app).model.classes[3].eggs.mean, now(app).model.classes[3].survival.mean) == (1.5, 0.25)


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize(
    ("page", "tab", "name"),
    [
        ("life_cycle", "Edit rates", "model"),
        ("habitat", "With less", "habitat-units"),
    ],
)
def test_adding_a_blank_row_to_a_table_changes_nothing(case, page, tab, name):
    state = {f"{page}_tab": tab, "fold_loss": True}
    assert now(
        edit_table(opened(page, quick(load_case(case)), **state), name, {"added_rows": [{}]}, **state)
    ) == quick(load_case(case))


def test_a_stage_models_ranges_are_drawn_at_the_growth_rate_of_its_best_rates():
    tab = {"life_cycle_tab": "Fit to data", "fold_stages": True, "fold_counts": False}
    ages = quick(Scenario(name="Sucker", model=age_model(LifeHistory())).with_growth(1.0))
    assert ages.cycle.growth > 2  # as its life history gives it, before calibration
    drawn = elasticities(now(press(opened("life_cycle", ages, **tab), "use-ranges", **tab)))
    assert drawn.drawn_cycle is not drawn.cycle
    assert drawn.drawn_cycle.growth == pytest.approx(1, abs=0.1)  # midpoints are not quite the best rates


@pytest.mark.parametrize("value", [1.234, 0.125, 123.456, 1234.567, 2.46e-6, 1e15, -20.125])
def test_a_cell_reads_back_as_its_value(value):
    assert parse_number(cell_text(value)) == value


@pytest.mark.slow
@pytest.mark.parametrize("case", BUNDLED)
def test_each_step_of_an_exercise_loads_its_scenario(case):
    app = opened("exercises", bundled(case))
    for number, step in enumerate(exercise(case)):
        assert now(rerun(app.button(key=f"step-button-{number}").click().run())) == step.scenario
        assert len(charts(app)) == 1


@pytest.mark.slow
def test_the_exercises_lessons_hold():
    example, redhorse, shiner, staged, dace, darter = (
        [step.scenario for step in exercise(key)] for key in BUNDLED
    )

    def times(steps, number):
        return extinction_curve(steps[number]).mvp / extinction_curve(steps[0]).mvp

    def years(scenario):
        return [option.outcomes[0].years_to_recovery for option in assess(scenario).options]

    assert 8 < times(redhorse, 1) < 14
    assert times(redhorse, 2) == pytest.approx(1, abs=0.1)
    without, rebounding = assess(example[1]).outlook.outcomes
    assert (
        without.median[-1]
        < without.start
        < rebounding.median[-1]
        < assess(example[0]).outlook.if_it_rebounds.median[-1]
    )
    assert (
        min(assess(example[2]).options, key=lambda option: option.standing()).strategy.name
        == "Screen the intake"
    )
    assert assess(redhorse[4]).project.allowable
    assert assess(redhorse[4].set("harm.project.last_year", None)).project.allowable is False
    assert recovery_forecast(redhorse[2]).extinction_risk > 0.1
    assert times(redhorse, 3) > 2
    assert elasticities(shiner[0]).of("s2").deterministic < 0.1
    assert times(shiner, 1) == pytest.approx(4)
    assert times(shiner, 2) < 0.1
    assert recovery_forecast(shiner[3]).years is None
    assert (
        allowable_harm(staged[1], ["survival"])[0].advice
        > 1.5 * allowable_harm(staged[0], ["survival"])[0].advice
    )
    assert assess(staged[2]).trend == pytest.approx(0.93)
    assert [time is None for time in years(staged[2])[:2] + years(staged[2])[3:]] == [
        True,
        True,
        False,
        False,
        False,
    ]
    assert [time is None for time in years(dace[0])] == [True, True, True, False, False, False]
    assert years(dace[1])[0] is None
    assert 2 < times(darter, 1) < 3
    assert times(darter, 2) > 1_000
    assert recovery_forecast(darter[3]).extinction_risk < 0.05
    assert times(dace, 2) < 0.01


def test_slow_work_gives_way_and_silent_work_is_not_waited_for(monkeypatch):
    monkeypatch.setattr(turns, "FIRST_TURN", 0)
    for reports, overrun in ((True, 3_600), (False, 0.01)):
        monkeypatch.setattr(turns, "OVERRUN", overrun)
        queue, served = turns.Turns(), threading.Event()

        def visitor(queue=queue, served=served):
            with queue.turn():
                served.set()

        with queue.turn():
            threading.Thread(target=visitor, daemon=True).start()
            assert not (reports and served.wait(0.05))
            for _ in range(3_000):
                if served.is_set():
                    break
                queue.give_way() if reports else None
                time.sleep(0.01)
            assert served.is_set()


@pytest.mark.parametrize(
    ("page", "path", "text", "value"),
    [
        ("habitat", "habitat.available_ha", "12,5", 12.5),
        ("risk", "risk.accepted", "0,1", 0.001),
        ("recovery", "recovery.start", "1 500", 1_500),
        ("recovery", "recovery.start", "2,000", 2_000),
    ],
)
def test_a_typed_number_is_read_as_it_was_meant(page, path, text, value):
    app = opened(page, quick(load_case("black-redhorse")), fold_mvp=True)
    app.text_input(key=path).set_value(text)
    assert now(rerun(app, fold_mvp=True)).get(path) == value


def test_no_page_uses_a_number_box_that_would_drop_a_decimal_comma():
    sources = [*(ROOT / "pages").glob("*.py"), *(ROOT / "rpa_app").rglob("*.py")]
    assert not [
        path for path in sources if re.search("number_input|NumberColumn", path.read_text(encoding="utf-8"))
    ]


def test_each_species_keeps_its_settings_and_its_sliders_show_them():
    app = opened(scenario=load_case("redside-dace"))
    dace = now(app.slider(key="risk.threshold").set_value(20).run())
    app.selectbox(key="species").set_value("black-redhorse-2007").run()
    assert app.slider(key="changes:Juvenile survival").value == 0
    assert now(app.selectbox(key="species").set_value("redside-dace").run()) == dace


def test_the_stand_in_start_holds_still_so_that_risk_follows_catastrophes(redhorse):
    app, forecasts = opened(scenario=redhorse), []
    for chance in (5, 30, 50, 15):
        forecasts.append(recovery_forecast(now(app.slider(key="risk.catastrophe").set_value(chance).run())))
    assert {forecast.start for forecast in forecasts} == {recovery_forecast(redhorse).start}
    assert forecasts[0].extinction_risk < forecasts[1].extinction_risk < forecasts[2].extinction_risk
    assert now(app) == redhorse


def test_a_wrong_choice_of_column_can_be_put_right():
    tab = {"new_tab": "From a file"}
    app = opened("new", **tab, pasted="yr,phi2,kids,foo\n0,0.3,0,7\n1,0.6,2,8")
    app.selectbox(key="answer-layout").set_value("life-table")
    rerun(app, **tab)
    for column, role in ((0, "age"), (2, "fecundity"), (3, "survival"), (3, "ignore"), (1, "survival")):
        app.selectbox(key=f"role-{column}").set_value(role)
        rerun(app, **tab)
    assert "λ = 1.2000" in words(app)


@pytest.mark.slow
def test_a_browser_that_missed_the_controls_values_sends_back_no_change(shiner):
    app = opened(scenario=quick(shiner).with_method("current").with_change("Fecundity", 0.2))
    sliders = {slider.label: (list(slider.proto.default), [slider.value]) for slider in app.slider}
    assert sliders["Fecundity"] == ([20], [20])
    assert all(default == value for default, value in sliders.values())
    assert all(box.proto.default == box.index for box in app.selectbox)


def test_the_first_row_of_an_empty_table_may_have_blank_cells(shiner):
    tab = {"recovery_tab": "Trajectories", "fold_events": True}
    app = opened("recovery", quick(shiner), **tab)
    assert not now(edit_table(app, "events", {"added_rows": [{}]}, **tab)).realism.events
    row = {"Action": "Remove", "Animals": "Adults", "Number, or a share such as 10%": "40"}
    (event,) = now(edit_table(app, "events", {"added_rows": [row]}, **tab)).realism.events
    assert (event.amount, event.first_year, event.last_year) == (40, 1, None)


def test_a_first_population_leaves_a_trial_change_out_of_the_baseline(shiner):
    tab = {"risk_tab": "Outlook and status", "fold_populations": True}
    baseline = quick(shiner)
    app = opened("risk", code=encode_link([baseline.with_risk(catastrophe=0.2), baseline]), **tab)
    edit_table(app, "populations", {"edited_rows": {0: {"Population": "North", "Adults": "500"}}}, **tab)
    kept = app.session_state["visit"].baseline
    assert (kept.populations[0].adults, kept.risk.catastrophe, now(app).risk.catastrophe) == (500, 0.1, 0.2)


def test_a_renamed_population_keeps_its_counts(shiner):
    counts = [(2010 + year, adults) for year, adults in enumerate((900, 840, 870, 760, 790, 700, 720))]
    north = Population(name="North", adults=720).with_counts(counts)
    tab = {"risk_tab": "Outlook and status"}
    app = opened("risk", with_populations(quick(shiner), [north]), **tab)
    edit_table(app, "populations", {"edited_rows": {0: {"Population": "Nord"}}}, **tab)
    assert now(app).populations == (north.replace(name="Nord"),)
