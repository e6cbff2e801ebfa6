import pytest
from pytest import approx

from rpa_app.typed_ranges import parse_range


@pytest.mark.parametrize(
    ("text", "ends"),
    [
        ("0.3-0.5", (0.3, 0.5)),
        ("0,3 à 0,5", (0.3, 0.5)),
        ("between .5 and .3", (0.3, 0.5)),
        ("30–50%", (0.3, 0.5)),
        ("-7 to -3", (-7, -3)),
        ("1e-3-2e-3", (0.001, 0.002)),
        ("0.4 ± 0.1", (0.3, 0.5)),
        ("1,500-2,500", (1_500, 2_500)),
        ("0,125", (0.125, 0.125)),
    ],
)
def test_a_range_is_read_as_people_write_it(text, ends):
    assert parse_range(text, is_count=True) == approx(ends)
