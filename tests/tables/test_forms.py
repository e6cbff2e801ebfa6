"""The forms in which a reading is shown and corrected."""

import json

import pytest
from pytest import approx
from streamlit.testing.v1 import AppTest

from rpa_app.dashboard.sheet import sheet_html
from rpa_tables.attempts import attempt_model


def model_page():
    from rpa_app.dashboard import state, uploads

    state.begin()
    uploads.draw()


def counts_page():
    from rpa_app.dashboard import counts_form, state

    state.begin()
    counts_form.draw()


def pasted(text, page=model_page):
    app = AppTest.from_function(page, default_timeout=60)
    app.session_state["pasted" if page is model_page else "pasted-counts"] = text
    return app.run()


def words(app):
    assert not app.exception
    said = [element.value for element in (*app.info, *app.warning, *app.error)]
    return " ".join([*said, *(element.proto.body for element in app.get("html"))])


def test_the_sheet_names_each_role_and_keeps_text_as_text():
    attempt = attempt_model([("t.csv", b"<img src=x>\nage,px,mx\n0,.3,0\n1,.6,2")])
    html = sheet_html(attempt.notes.sheets[0], attempt.marks)
    assert "B<b>Yearly survival (px)</b>" in html and "<img" not in html
    assert 'class="unused" data-at="A1"' in html and 'class="births" data-at="C4"' in html


def test_a_question_about_a_column_is_answered():
    app = pasted("age,survival,eggs,cycle\n0,.3,0,2\n1+,.6,8,2")
    assert "cycle" in app.info[0].value and not app.get("plotly_chart")
    app.radio(key="answer-columns").set_value("cycle=spawning_interval").run()
    # 2 daughters a year from age 1: 0.3 × 2 / (1 − 0.6) in a lifetime.
    assert "λ = 1.2000 a year. Daughters in a lifetime: 1.5," in words(app) and app.get("plotly_chart")


def test_a_note_is_quoted_and_applied_and_a_unit_changed():
    app = pasted("Lays in odd years\nage,survival,eggs\n0,30,0\n1+,60,8")
    assert "cannot be over 1" in words(app)
    app.selectbox(key="unit-1").set_value("percent").run()
    assert "Lays in odd years" in words(app) and "λ = 1.8000" in words(app)
    app.selectbox(key="stated").set_value("spawning_interval").run()
    assert "λ = 1.2000" in words(app.text_input(key="stated-spawning_interval").set_value("2").run())


def test_a_guess_that_changes_the_advice_is_asked_before_the_model_can_be_used():
    app = pasted("0.3,0.6\n0.5,0")
    assert "top-left" in app.info[0].value and "use-table" not in [button.key for button in app.button]
    app.radio(key="answer-top_left").set_value("staying").run()
    assert app.button(key="use-table") and app.selectbox(key="answer-top_left").value == "staying"


def test_blocks_can_be_given_roles():
    app = pasted("2001\n0,3\n.5,.25\n2002\n0,4\n.25,0")
    assert "λ = 1.0000" in words(app.selectbox(key="block-0").set_value("ignore").run())


@pytest.mark.parametrize("text", ["Dear colleague", "1,2,3\n4,5", "year,n\n2001,4\n2002,5", "x\x01"])
def test_a_file_that_cannot_be_read_still_gets_its_form(text):
    app = pasted(text)
    assert words(app) and app.selectbox(key="answer-layout") and app.text_input(key="answer-cells")


def plotted(app):
    assert not app.exception
    return [json.loads(chart.proto.spec)["data"][-1] for chart in app.get("plotly_chart")]


@pytest.mark.slow
def test_counts_are_chosen_added_up_and_cut_to_a_span():
    rows = (f"{2001 + n},{900 // 2**n * 2},{10 * 2**n},{900 // 2**n}" for n in range(7))
    app = pasted("\n".join(["year,Stock,Catch,Young", *rows]), counts_page)
    assert "could each be the counts" in app.info[0].value and not plotted(app)
    app.radio(key="counts-answer-columns").set_value("Stock=count").run()
    assert "declining 50% a year" in words(app) and len(plotted(app)) == 1
    app.selectbox(key="counts-role-3").set_value("count").run()
    app.text_input(key="counts-answer-years").set_value("2002-2006").run()
    app.button(key="use-counts").click().run()
    scenario = app.session_state["visit"].scenario
    assert scenario.counts == ((2002, 1350), (2003, 675), (2004, 336), (2005, 168), (2006, 84))
    assert scenario.growth.rate == approx(0.5, abs=0.002)
