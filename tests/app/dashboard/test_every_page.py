"""Every tab and fold, for the bundled cases and for species unlike them."""

import re

import pytest
from animals import KINDS
from driving import ROOT, charts, opened, quick, rerun, words
from plain import matrix_model, scenario_of

from rpa_app.dashboard.bundled import BUNDLED, bundled
from rpa_app.dashboard.slides import SLIDES
from rpa_core import CASES, load_case

PAGES = sorted(path.stem for path in (ROOT / "pages").glob("*.py"))


SIDEBAR = '"fold-realism" "fold-precision"'


ODD = {
    "bare": scenario_of(
        matrix_model([[0, 2], [0.4, 0.7]]), growth__calibration="long-run", risk__catastrophe=0.15
    ),
    "set": scenario_of(
        matrix_model([[0, 1], [0.5, 0.5]], [[0, 3], [0.3, 0.7]]), growth__calibration="annual"
    ),
    "no adults": scenario_of(matrix_model([[0, 0, 4.2], [0.1, 0.1, 0], [0, 0, 0]])),
    "doomed": scenario_of(matrix_model([[0, 0.1, 0.1], [0.5, 0.2, 0], [0, 0.1, 0.1]])),
    "immortal": scenario_of(matrix_model([[0, 1], [0.5, 1]]), growth__calibration="long-run"),
    "impossible": load_case("black-redhorse").with_change("s9", 0.9),
    "turtle": KINDS["turtle"].scenarios(method="current", recovery__start=300)["stages"],
    "ranged": KINDS["darter"].scenarios(recovery__start=300)["ages from 0"].with_range("s3", 0.3, 0.5),
    "several": KINDS["annual"].scenarios(
        method="current",
        populations=[{"name": "A", "adults": 900, "trend": 0.9}, {"name": "B", "adults": 70}],
    )["matrix before"],
}


# The views that draw a chart for every bundled species
CHARTED = {"overview": 3, "life_cycle": 1, "sensitivity": 2, "risk": 3, "recovery": 2, "present": 4}


@pytest.mark.slow
@pytest.mark.parametrize("name", [*BUNDLED, *ODD])
@pytest.mark.parametrize("page", [page for page in PAGES if page not in ("published", "guide", "new")])
def test_every_tab_of_every_page_gives_a_result_or_a_sentence(page, name):
    app = opened(page, quick(ODD.get(name) or bundled(name)).with_risk(years=40))
    folds = dict.fromkeys(
        re.findall(r'"(fold-[a-z-]+)"', (ROOT / "pages" / f"{page}.py").read_text() + SIDEBAR), True
    )
    views = [{f"{page}_tab": tab.label} for tab in app.tabs] + [
        {"slide": slide} for slide in SLIDES if page == "present"
    ]
    drawn = 0
    for view in views or [{}]:
        rerun(app, **view, **folds)
        drawn += len(charts(app))
        assert len(words(app)) > 100
        assert all(
            any(
                trace.get("z") or (trace["x"]["bdata"] if isinstance(trace["x"], dict) else trace["x"])
                for trace in chart
            )
            for chart in charts(app)
        )
        assert name in ODD or not app.error
    assert name in ODD or drawn >= CHARTED.get(page, 0)


@pytest.mark.slow
def test_there_are_sixteen_tabs_or_fewer():
    assert (
        sum(len(opened(page, quick(load_case(CASES[1]))).tabs) for page in PAGES if page != "published") <= 16
    )


def test_a_group_with_a_blank_name_is_drawn():
    model = matrix_model([[0, 2], [0.4, 0.7]], groups=[{"name": " ", "rates": ["s1"]}])
    assert len(charts(opened(scenario=quick(scenario_of(model))))) == 3
