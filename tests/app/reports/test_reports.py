import csv
import io
import re

import docx
import openpyxl
import plotly.graph_objects as go
import pytest

from rpa_app.render.plotly_charts import figure
from rpa_app.reports import compile_report, render
from rpa_app.results import formats
from rpa_app.results.blocks import Chart, Table, csv_bytes
from rpa_core import CASES, extinction_curve, load_case

ORDER = [
    "Model",
    "Sensitivity",
    "Allowable harm",
    "Recovery targets",
    "Habitat",
    "Recovery",
    "Inputs",
    "Conventions",
    "Warnings",
    "Seed and version",
]
HOSTILE = '=1+1 <img src=x> </script> $a$ _b_ & "c" \x07'
SHOWN = HOSTILE.replace("\x07", " ")


def every(report, kind):
    return [block for blocks in report.chapters.values() for block in blocks if isinstance(block, kind)]


@pytest.fixture(scope="module")
def report():
    scenario = load_case("black-redhorse-2007").replace(
        name=HOSTILE, simulation={"replicates": 400, "seed": 4321}
    )
    plan = {"name": HOSTILE, "changes": [{"rates": "s1", "by": 0.2}]}
    return compile_report(
        scenario.set("recovery.strategies", [plan])
        .set("harm.project.amount", 40)
        .set("habitat.available_ha", 90)
    )


@pytest.mark.parametrize("case", CASES)
def test_every_chart_is_valid_plotly_and_has_something_in_it(case):
    compiled = compile_report(
        load_case(case).set("simulation.replicates", 400).set("harm.project.amount", 10)
    )
    assert [name for name in compiled.chapters if name in ORDER] == ORDER
    assert len(every(compiled, Chart)) >= 18
    for chart in every(compiled, Chart):
        assert go.Figure(figure(chart)).data
        assert any(isinstance(value, float) for row in chart.data().values() for value in row), chart.title
    assert not [
        cell
        for table in every(compiled, Table)
        for row in table.rows
        for cell in row
        if re.search(r"\b(nan|inf)\b", str(cell))
    ]


def test_the_web_page_is_whole_and_keeps_names_as_text(report):
    page = render(report, ".html").decode()
    body = page[page.index("<body>") :]
    assert body.count("Plotly.newPlot") == len(every(report, Chart)) == body.count("Data (CSV)")
    assert "<img" not in body
    assert body.count("<script") == body.count("</script>")
    assert not re.search(r'(src|href)="(https?:)?//', body)
    assert "#000001" not in body
    assert '"showSendToCloud": false' in body
    assert "seed 4321" in body


def test_the_word_document_has_every_figure_with_its_caption(report):
    document = docx.Document(io.BytesIO(render(report, ".docx")))
    texts = [(paragraph.style.name, paragraph.text) for paragraph in document.paragraphs]
    assert [text for style, text in texts if style == "Heading 1" and text in ORDER] == ORDER
    captions = [text for style, text in texts if style == "Caption" and text.startswith("Figure")]
    assert len(captions) == len(document.inline_shapes) == len(every(report, Chart))
    assert texts[0][1].endswith(SHOWN)


def test_the_workbook_has_every_table_with_real_numbers_and_no_formula(report):
    book = openpyxl.load_workbook(io.BytesIO(render(report, ".xlsx")))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.value is not None]
    values = [cell.value for cell in cells]
    assert sum(bool(re.match(r"Table \d+\. ", str(value))) for value in values) == len(every(report, Table))
    assert SHOWN in values
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert pytest.approx(extinction_curve(report.scenario).mvp) in values


def test_chart_data_and_labels_keep_names_as_text(report):
    chart = next(chart for chart in every(report, Chart) if "each strategy" in chart.title)
    rows = list(csv.reader(io.StringIO(csv_bytes(chart.data()).decode("utf-8-sig"))))
    assert {row[0] for row in rows[1:]} == {"Status quo", f"'{SHOWN}"}
    assert [float(row[2]) for row in rows[1:102]] == list(chart.series[0].y)
    assert "<" not in figure(chart)["data"][1]["name"]


def test_the_inputs_hold_the_options_in_force(redhorse):
    scenario = redhorse.replace(realism={"allee": 12}, simulation={"replicates": 200}).with_change("s2", -0.1)
    settings = dict(compile_report(scenario, brief=True).chapters["Inputs"][-1].rows)
    assert settings["Allee effect: half fecundity at"] == "12 adults"
    assert settings["Change: Survival from age 1 to 2"] == "−10%"


def test_the_command_writes_a_report_and_refuses_other_endings(rpa, tmp_path):
    assert rpa("report", "carmine-shiner", "--brief", "-o", tmp_path / "out.xlsx")[0] == 0
    assert "Habitat" in openpyxl.load_workbook(tmp_path / "out.xlsx").sheetnames
    code, _, err = rpa("report", "carmine-shiner", "-o", tmp_path / "out.pdf")
    assert code == 2
    assert ".docx" in err


def test_numbers_are_rounded_to_what_a_simulation_supports():
    assert [formats.count(n) for n in (4.13, 1_548.6, 999_700, 2_510_142, 3.2e13)] == [
        "4.1",
        "1,500",
        "1 million",
        "2.5 million",
        "3.2 × 10¹³",
    ]
    assert [formats.chance(p, 20_000) for p in (0, 0.0153, 0.9996, 1)] == [
        "under 0.1%",
        "1.5%",
        "over 99%",
        "100%",
    ]
