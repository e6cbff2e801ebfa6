import csv
import io
import re
from xml.etree import ElementTree

import docx
import openpyxl
import plotly.graph_objects as go
import pytest
from docx.shared import Inches, Pt
from PIL import Image

from rpa_app.findings import formats
from rpa_app.findings.blocks import Axis, Chart, Guide, Series, Table
from rpa_app.render.csv_files import csv_bytes
from rpa_app.render.html_tables import table_html
from rpa_app.render.pictures import picture, slide
from rpa_app.render.plotly_charts import figure
from rpa_app.reports import compile_report, render
from rpa_app.reports.document import Exhibit
from rpa_core import CASES, extinction_curve, load_case

ORDER = [
    "Advice",
    "Résumé",
    "Methods",
    "Results",
    "Assumptions and cautions",
    "References",
    "Appendix A. Inputs",
    "Appendix B. Further results",
]
HOSTILE = '=1+1 <img src=x> </script> $a$ _b_ & "c" {label} \x07'
SHOWN = HOSTILE.replace("\x07", " ")


def every(report, kind):
    return [exhibit.block for exhibit in report.exhibits() if isinstance(exhibit.block, kind)]


def prose(report):
    parts = [part for parts in report.chapters.values() for part in parts]
    return " ".join(part.text for part in parts if not isinstance(part, Exhibit))


@pytest.fixture(scope="module")
def scenario():
    named = load_case("black-redhorse-2007").replace(
        name=HOSTILE, simulation={"replicates": 200, "seed": 4321}
    )
    plan = {"name": HOSTILE, "changes": [{"rates": "s1", "by": 0.2}]}
    return (
        named.set("recovery.strategies", [plan])
        .set("harm.project.amount", 40)
        .set("habitat.available_ha", 90)
    )


@pytest.fixture(scope="module")
def report(scenario):
    return compile_report(scenario, brief=True)


@pytest.fixture(scope="module")
def full(scenario):
    return compile_report(scenario)


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_every_chart_is_valid_plotly_and_the_text_refers_to_every_exhibit(case):
    compiled = compile_report(
        load_case(case).set("simulation.replicates", 100).set("harm.project.amount", 10)
    )
    assert list(compiled.chapters) == ORDER
    assert len(every(compiled, Chart)) >= 12
    for chart in every(compiled, Chart):
        assert go.Figure(figure(chart)).data
        assert any(isinstance(value, float) for row in chart.data().values() for value in row), chart.title
    cells = " ".join(str(cell) for table in every(compiled, Table) for row in table.rows for cell in row)
    assert not re.search(r"\b(nan|inf)\b", cells)
    assert not re.search(r"\b(you|your|yours|slider|its page)\b", prose(compiled) + cells, re.IGNORECASE)
    for exhibit in compiled.exhibits():
        assert re.search(rf"{exhibit.label}\b", prose(compiled)), exhibit.label
        assert isinstance(exhibit.block, Table) or exhibit.finding, exhibit.block.title


def test_the_brief_report_is_lean_and_the_full_one_has_the_same_body(report, full, scenario):
    brief = compile_report(scenario, brief=True)
    assert len(every(brief, Table)) <= 12 < len(every(full, Table))
    assert [brief.chapters[name] for name in ORDER[:3]] == [full.chapters[name] for name in ORDER[:3]]
    assert len([exhibit for exhibit in report.exhibits() if re.fullmatch(r"Figure \d", exhibit.label)]) <= 6


def test_the_options_are_in_the_advice_and_the_body(report):
    assert f"the best option is “{SHOWN}”" in next(
        part.text for part in report.chapters["Advice"] if part.topic == "Options."
    )
    assert any(chart.title == "Adults under each option" for chart in every(report, Chart))


def test_a_picture_for_a_slide_carries_its_title_species_and_settings_as_text(report):
    chart = every(report, Chart)[0]
    words = " ".join(ElementTree.fromstring(slide(chart, SHOWN[:30], "At 15% a year.", "svg")).itertext())
    assert all(text in words for text in (SHOWN[:30], chart.title, "At 15% a year.", chart.x.title))
    assert Image.open(io.BytesIO(slide(chart, SHOWN, "", "png"))).size == (1920, 1080)


def test_ages_that_read_alike_are_one_row_and_a_long_table_is_folded():
    ages = Table(
        "Ages", ["Age", "Survival"], [[f"Age {age}", "0.8" if age < 3 else "0.9"] for age in range(70)]
    )
    assert ages.grouped().rows == [["Age 0 to Age 2", "0.8"], ["Age 3 to Age 69", "0.9"]]
    unlike = Table("Ages", ["Age", "Length"], [[f"Age {age}", str(age)] for age in range(70)])
    assert table_html(unlike).startswith("<details") and table_html(ages).startswith("<div")


def test_a_scenarios_note_reaches_the_report_unchanged(shiner):
    note = "habitat: measured in the river (fish.csv)"
    assert note in prose(compile_report(shiner.replace(notes=(note,), simulation={"replicates": 100}), True))


def test_the_web_page_is_whole_and_keeps_names_as_text(report):
    page = render(report, ".html").decode()
    body = page[page.index("<body>") :]
    assert body.count("Plotly.newPlot") == len(every(report, Chart)) == body.count("Data (CSV)")
    assert re.findall(r"<h2[^>]*>(.*)</h2>", body) == ORDER
    assert body.count('<section lang="fr">') == 1
    assert "<img" not in body
    assert body.count("<script") == body.count("</script>")
    assert not re.search(r'(src|href)="(https?:)?//', body)
    assert "#000001" not in body
    assert '"showSendToCloud": false' in body
    assert "seed 4321" in body


def test_the_word_document_follows_the_template(scenario):
    report = compile_report(scenario, brief=True)
    document = docx.Document(io.BytesIO(render(report, ".docx")))
    page, normal = document.sections[0], document.styles["Normal"].font
    assert (page.page_width, page.page_height) == (Inches(8.5), Inches(11))
    assert (normal.name, normal.size) == ("Arial", Pt(11))
    assert 'w:instr="PAGE"' in page.footer.paragraphs[0]._p.xml
    texts = [(paragraph.style.name, paragraph.text) for paragraph in document.paragraphs]
    assert texts[0][1] == f"Recovery potential assessment: {SHOWN}"
    assert str(report.date.year) in texts[1][1]
    assert [text for style, text in texts if style == "Heading 1"] == ORDER
    captions = [text.partition(".")[0] for style, text in texts if style == "Caption"]
    assert captions == [exhibit.label for exhibit in report.exhibits()]
    figures = [exhibit for exhibit in report.exhibits() if isinstance(exhibit.block, Chart)]
    for shape, exhibit in zip(document.inline_shapes, figures, strict=True):
        assert exhibit.finding in shape._inline.docPr.get("descr")
        assert re.search(r"\d", exhibit.finding)


def test_the_workbook_has_every_table_with_real_numbers_and_no_formula(scenario):
    report = compile_report(scenario, brief=True)
    book = openpyxl.load_workbook(io.BytesIO(render(report, ".xlsx")))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.value is not None]
    values = [cell.value for cell in cells]
    assert book.sheetnames[:9] == [*ORDER, "Other tables"]
    assert sum(bool(re.match(r"Table [AB]?\d+\. ", str(value))) for value in values) == len(
        every(report, Table)
    )
    assert {"Vital rates", "Mean matrix", SHOWN} <= set(values)
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert pytest.approx(extinction_curve(scenario).mvp) in values


def test_chart_data_and_labels_keep_names_as_text(full):
    chart = next(chart for chart in every(full, Chart) if "each option" in chart.title)
    rows = list(csv.reader(io.StringIO(csv_bytes(chart.data()).decode("utf-8-sig"))))
    assert {row[0] for row in rows[1:]} == {"No further action", f"'{SHOWN}"}
    assert [float(row[2]) for row in rows[1:102]] == list(chart.series[0].y)
    assert "<" not in figure(chart)["data"][1]["name"]


def test_pictures_honour_calendar_years_and_a_label_on_the_left():
    def drawn(calendar=False, on_left=False):
        years, line = Axis("Year", (2009, 2025), calendar=calendar), Series("A", [2010, 2024], [1, 2])
        guide = Guide("y", 1.5, "Target", on_left=on_left)
        return picture(Chart("", "", years, Axis("Count"), [line], [guide], height=150))

    assert len({drawn(), drawn(calendar=True), drawn(on_left=True)}) == 3


def test_the_inputs_hold_the_options_in_force_and_no_others(redhorse):
    scenario = redhorse.replace(realism={"allee": 12}, simulation={"replicates": 200}).with_change("s2", -0.1)
    inputs = compile_report(scenario.set("simulation.seed", 0), brief=True).chapters["Appendix A. Inputs"]
    settings = dict(inputs[-1].block.rows)
    assert settings["Allee effect: half fecundity at"] == "12 adults"
    assert settings["Change: Survival from age 1 to 2"] == "−10%"
    assert settings["Random seed"] == "0"
    assert settings["Baseline growth rate (λ)"].endswith("(assumed)")
    assert not {"Saturation", "Catastrophes strike the populations", "Observed density"} & set(settings)


def test_the_command_writes_a_report_and_refuses_other_endings(rpa, tmp_path):
    assert (
        rpa("report", "carmine-shiner", "--brief", "--replicates", "200", "-o", tmp_path / "out.xlsx")[0] == 0
    )
    assert "Advice" in openpyxl.load_workbook(tmp_path / "out.xlsx").sheetnames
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
