"""Making and comparing options on the page."""

import pytest
from animals import KINDS
from driving import charts, now, opened, press, quick, rerun, words

from rpa_core import assess
from rpa_core.scenario.link import encode_link
from rpa_core.scenario.option_scenarios import with_option


@pytest.fixture
def turtle():
    scenario = KINDS["turtle"].by_current_practice(recovery__start=200, growth__rebounds="no")
    return quick(scenario).with_growth(0.985, observed=True)


def added(app, name, action, amount, years=""):
    app.radio(key="option-action").set_value(action).run()
    app.text_input(key="option-name").set_value(name)
    app.text_input(key=f"option-amount-{action}").set_value(amount)
    if years:
        app.text_input(key="option-years").set_value(years)
    return press(app, "option-add")


def test_the_headline_names_the_best_option_and_not_the_last(turtle):
    app = added(opened("compare", turtle), "<b>Fence</b>", "spare", "6")
    added(added(app, "Nests", "change", "5"), "Release", "stock", "2", "1-3")
    assert "the best option is “&lt;b&gt;Fence&lt;/b&gt;”" in words(app)
    assert [len(chart) for chart in charts(app)] == [4]
    assert now(app) == app.session_state["visit"].baseline


def test_actions_under_one_name_make_one_option_and_undo_brings_back_a_removed_one(turtle):
    app = added(added(opened("compare", turtle), "Both", "spare", "4"), "Both", "change", "12,5")
    (option,) = now(app).recovery.strategies
    assert (option.events[0].amount, option.changes[0].by) == (4, 0.125)
    assert not now(press(app, "remove-option-0")).recovery.strategies
    assert now(press(app, "undo")).recovery.strategies == (option,)


@pytest.mark.parametrize(
    ("action", "amount", "said"),
    [
        ("spare", "40", "Only about 12 of those"),
        ("change", "90000", "past 1"),
        ("habitat", "3", "available today"),
    ],
)
def test_an_impossible_option_is_refused_and_what_was_typed_stays(turtle, action, amount, said):
    app = added(opened("compare", turtle), "Mine", action, amount)
    assert said in app.error[0].value
    assert (app.text_input(key="option-name").value, now(app)) == ("Mine", turtle)


@pytest.mark.slow
def test_moved_sliders_become_an_option_that_gives_the_same_risk(turtle):
    app = opened("compare", turtle)
    app.slider(key="risk.catastrophe").set_value(40).run()
    app.slider(key="changes:Fecundity").set_value(30).run()
    changed = now(app)
    app.text_input(key="option-name").set_value("Storms")
    kept = now(press(app, "option-from-changes"))
    assert kept.set("recovery.strategies", ()) == turtle
    assert assess(kept).options[1].outcomes[0].risk == assess(changed).outlook.outcome.risk
    assert "catastrophe chance per generation: 40%" in words(app)
    assert now(press(app, "try-option-0")).set("recovery.strategies", ()) == changed


def test_the_pins_of_a_released_link_open_as_options_or_as_other_species(shiner):
    shown = quick(shiner)
    pins = [shown.with_risk(threshold=9).replace(label="Nine"), shown.replace(label="Drought", name="Other")]
    visit = rerun(opened("new", code=encode_link([shown, shown, *pins]))).session_state["visit"]
    option = visit.scenario.recovery.strategies[-1]
    assert option.name == "Nine"
    assert with_option(visit.scenario, option) == pins[0].replace(label="").set("recovery.strategies", ())
    assert visit.species["own:Drought (Other)"][0].model == shiner.model
