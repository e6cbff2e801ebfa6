"""Every cell is used or shown as not used, and one step applies what a note says."""

import math

import numpy as np
import pytest
from pytest import approx
from reading import asked, matrix, read, three_ages, try_counts

from rpa_app.dashboard.templates import TEMPLATES
from rpa_core.support.errors import InputError
from rpa_tables import ReadOptions
from rpa_tables.account import on_sheet
from rpa_tables.attempts import attempt_model

EGGS = "age,survival,eggs\n0,.1,0\n1,.5,20\n2+,.7,60"
SURVIVAL = np.array([0.1, 0.5, 0.7])


@pytest.mark.parametrize(
    ("text", "left_out"),
    [
        (f"Nests in alternate summers\n{EGGS}", '"Nests in alternate summers" (A1)'),
        (f"{EGGS}\n\nK,500", '"K, 500" (A6:B6)'),
        ("age,survival,eggs,girth\n0,.1,0,7\n1,.5,20,19", '"girth" (D1:D3)'),
        ("age,survival,eggs,notes\n0,.1,0,\n1,.5,20,two broods", '"notes; two broods" (D1:D3)'),
        ("age,0,1\nsurvival,.1,.5\neggs,0,20\ngirth,7,19", '"girth, 7, 19" (A4:C4)'),
        ("Rates are per moon\n0,3\n.5,.25", '"Rates are per moon" (A1)'),
        ("site,age,px,mx\nA,0,.1,0\nA,1,.2,9\nB,0,.5,0\nB,1,.4,1", '"B" (A4:D5)'),
    ],
)
def test_what_is_not_used_is_quoted(text, left_out):
    assert read(text, population="A").unused == left_out


@pytest.mark.parametrize("name", [name for name in TEMPLATES if "fish" not in name])
def test_nothing_of_a_template_is_left_over(name):
    assert read(TEMPLATES[name]).unused == ""


@pytest.mark.parametrize(
    "attempt",
    [
        read("Title\n\nage,px,,mx,who\n0,.1,,0,me\n1,.5,,4\n\n\n9,9,9,9,9,9", cells="A3:E5").attempt,
        read("Mean,,,x\n0,3,,7\n.5,.25,,8\n\nElasticities\n0,.4\n.4,.2").attempt,
        try_counts("Weir\nsite,2001,2002,2003\nUp,5,6,7\nDown,8,9,4", columns="Up=count", years="2002-2003"),
    ],
)
def test_each_cell_is_either_used_or_unused(attempt):
    (sheet,) = attempt.notes.sheets
    filled = {(r, c) for r, cells in enumerate(sheet.rows) for c, cell in enumerate(cells) if cell}
    used, unused = (
        set().union(
            *(on_sheet(m, [*m.cells, *m.around]) for m in attempt.marks if (m.role == "ignore") == kind)
        )
        for kind in (False, True)
    )
    assert unused and not used & unused and filled <= used | unused


def test_the_account_of_a_large_sheet_stays_short():
    attempt = read(EGGS + "".join(f"\n\nRemark no{n}" for n in range(500))).attempt
    assert len(attempt.kept.cells) < 40 and attempt.kept.cells[-1][0].endswith(":A1004")


@pytest.mark.parametrize(
    ("options", "survival", "daughters"),
    [
        ({"every_row": {"spawning_interval": 2}}, SURVIVAL, [5, 15]),
        ({"every_row": {"males_per_female": "3:1"}}, SURVIVAL, [5, 15]),
        ({"every_row": {"harvest": "20%"}}, SURVIVAL * 0.8, [10, 30]),
        ({"units": {"eggs": "thousands"}}, SURVIVAL, [10_000, 30_000]),
        ({"units": {"survival": "months"}}, SURVIVAL**12, [10, 30]),
        ({"units": {"survival": "percent"}}, SURVIVAL / 100, [10, 30]),
    ],
)
def test_one_answer_applies_a_note(options, survival, daughters):
    assert matrix(EGGS, **options) == approx(three_ages(survival, daughters))


def test_a_bad_rate_for_every_row_is_named():
    with pytest.raises(InputError, match='"harvest" is given as "lots"'):
        read(EGGS, every_row={"harvest": "lots"})
    with pytest.raises(InputError, match="takes no rate for every row"):
        read("0,3\n.5,.25", every_row={"harvest": 0.1})


def test_a_heading_gives_the_unit_of_a_column_that_the_user_names():
    text = "stage,duration (months),monthly survival,daughters\nfry,12,.8,0\nparr,36,.95,0\nadult,,.99,9"
    stages = read(text, columns="monthly survival=survival").model.classes
    assert [stage.duration for stage in stages] == [1, 3, None]
    assert [stage.survival.mean for stage in stages] == approx([0.8**12, 0.95**12, 0.99**12])


def test_fishing_also_thins_numbers_alive():
    entries = matrix("age,lx,mx\n0,1,0\n1,.5,1\n2,.2,3", every_row={"fishing_mortality": 0.3})
    assert np.diag(entries, -1) == approx(np.array([0.5, 0.4]) * math.exp(-0.3))


def test_survival_for_each_stage_is_asked_about():
    text = "stage,duration,stage survival,daughters\nEgg,1,.2,0\nImmature,2,.36,0\nAdult,,.9,5"
    assert list(asked(text).choices) == ["from", "whole-stage"]
    assert read(text, survival="whole-stage").model.classes[1].survival.mean == approx(0.6)


def test_any_block_can_be_given_any_role():
    text = "0,0\n.5,.25\n\n0,3\n0,0\n\n0,9\n.1,.1"
    model = read(text, blocks={"A1:B2": "survivors", "A4:B5": "births", "A7:B8": "ignore"}).model
    assert (model.matrices, model.births) == ((((0, 3), (0.5, 0.25)),), ((1, 2),))
    with pytest.raises(InputError, match="no matrix in Z1:Z2"):
        read(text, blocks={"Z1:Z2": "sd"})


def test_a_role_that_building_has_no_need_of_is_shown_as_not_used():
    reading = read(
        "age,survival,eggs,wait\n0,.1,0,1\n1,.5,20,3", columns="wait=duration", layout="life-table"
    )
    assert reading.unused == '"wait" (D1:D3)'


def test_a_table_on_its_side_with_unknown_headings():
    roles = {"ika": "age", "elossa": "survival", "mati": "eggs"}
    entries = matrix("ika,0,1,2+\nelossa,.1,.5,.7\nmati,0,20,60", headings="side", columns=roles)
    assert entries == approx(three_ages(SURVIVAL, [10, 30]))
    counts = try_counts("kerta,1,2,4\nparit,9,7,5", headings="side", columns="kerta=year").result
    assert list(counts.values()) == [((1, 9), (2, 7), (4, 5))]


def test_a_table_that_is_not_understood_still_offers_its_columns():
    files = [("t.csv", b"ika,selviytyminen,poikaset,paino\n0,.3,0,1\n1,.6,2,9")]
    stopped = attempt_model(files)
    assert isinstance(stopped.outcome, InputError)
    titles = [column.title for column in stopped.notes.table.columns]
    roles = dict(zip(titles, ("age", "survival", "fecundity", "ignore"), strict=True))
    assert attempt_model(files, ReadOptions(columns=roles)).result.classes[1].fecundity.mean == 2


def test_cells_outside_the_chosen_range_are_listed_as_not_used():
    assert "A1:C3" in read("0,1,2\n.5,0,0\n0,.5,0\n\n0,4\n.25,0", cells="A5:B6").unused
