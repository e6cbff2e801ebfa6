"""A sentence that explains a result is true of that result."""

from animals import darter

from rpa_app.findings import target
from rpa_core import assess

SMALL = {"simulation__replicates": 200, "risk__years": 25}


def test_the_other_method_is_said_to_differ_only_where_it_does():
    def said(**settings):
        return target.by_the_other_method(assess(darter(**SMALL, **settings)))

    assert "never rebounds, catastrophes are milder and the chance of a catastrophe is 15%" in said()
    assert "milder" not in said(risk__die_off=0.3)
    assert "catastrophe" not in said(risk__catastrophe=0)
    assert "rebound" not in said(realism__rebound=False)
    assert "harsher" in said(method="papers") and "accepted is 1%" in said(method="papers")
    chosen = said(method="papers", risk__die_off=0.3, risk__accepted=0.05)
    assert "harsher" not in chosen and "accepted" not in chosen
