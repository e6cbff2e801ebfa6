"""In a language whose every letter is Cyrillic, any Latin word that shows is English that we left in."""

import html
import io
import json
import re
import string

import docx
import openpyxl
import pytest
from animals import KINDS
from babel.messages.pofile import read_po
from driving import ROOT, opened, quick, rerun

from rpa_app import published
from rpa_app.dashboard.slides import SLIDES
from rpa_app.render import languages
from rpa_app.reports import compile_report, render
from rpa_core import load_case

pytestmark = pytest.mark.slow
CYRILLIC = "абвгдежзийклмнопрстуфхцчшщ"
LETTERS = str.maketrans(string.ascii_letters, CYRILLIC + CYRILLIC.upper())
PAGES = sorted(path.stem for path in (ROOT / "pages").glob("*.py") if path.stem not in ("guide", "published"))
NOT_ENGLISH = {"rpa", "English", "docx", "html", "xlsx", "UTF", "DOS", "Macintosh"}


def disguised(template):
    return "".join(
        part if part[:1] == "{" else part.translate(LETTERS) for part in re.split(r"({\w+})", template)
    )


@pytest.fixture(autouse=True)
def pseudo_language(monkeypatch, few_draws):
    def read(file):
        catalogue = read_po(file)
        for message in filter(lambda message: message.id, catalogue):
            message.string = (
                tuple(map(disguised, message.id)) if message.pluralizable else disguised(message.id)
            )
        return catalogue

    monkeypatch.setattr(languages, "read_po", read)
    languages.language.cache_clear()
    yield
    languages.language.cache_clear()


def scenarios():
    own = (
        KINDS["turtle"]
        .scenarios(method="current", recovery__start=300, habitat__density=0.001, habitat__available_ha=50)[
            "ages from 0"
        ]
        .replace(name="Черепаха")
        .with_growth(0.99, observed=True)
        .set("harm.project", {"action": "remove", "animals": "Adults", "amount": 3, "last_year": 5})
        .with_range("recovery.start", 200, 400)
    )
    places = [{"name": "А", "adults": 900, "trend": 0.9}, {"name": "Б", "adults": 70, "trend": 1.02}]
    several = (
        KINDS["darter"].scenarios(method="current", populations=places)["ages from 0"].replace(name="Рыба")
    )
    made = {"case": load_case("black-redhorse").replace(citation="Источник"), "own": own, "several": several}
    return {name: quick(scenario).with_risk(years=40) for name, scenario in made.items()}


SCENARIOS = scenarios()


def latin(texts):
    return sorted({text[:300] for text in texts if set(re.findall(r"[A-Za-z]{3,}", text)) - NOT_ENGLISH})


def without_tags(page):
    page = re.sub(r"<(style|script)\b.*?</\1>", "", page, flags=re.S)
    spoken = re.findall(r'\b(?:alt|title|aria-label)="([^"]*)"', page)
    return [html.unescape(text) for text in [*re.split(r"<[^>]*>", page), *spoken]]


def in_chart(value, key=""):
    if isinstance(value, dict):
        return [text for name, inner in value.items() for text in in_chart(inner, name)]
    if isinstance(value, list):
        return [text for inner in value for text in in_chart(inner, key)]
    is_shown = isinstance(value, str) and key in (
        "text",
        "name",
        "ticktext",
        "hovertemplate",
        "hovertext",
        "x",
        "y",
    )
    return without_tags(re.sub(r"%{[^}]*}", "", value)) if is_shown else []


def in_element(proto):
    kind = proto.DESCRIPTOR.name
    if kind == "Html":
        return without_tags(proto.body)
    if kind == "PlotlyChart":
        return [proto.alt, *in_chart(json.loads(proto.spec))]
    if kind == "Dataframe":
        return [
            column.get(key) or ""
            for column in json.loads(proto.columns or "{}").values()
            for key in ("label", "help")
        ]
    texts = []
    for field, value in proto.ListFields():
        if field.message_type:
            texts += [
                text for inner in (value if field.is_repeated else [value]) for text in in_element(inner)
            ]
        elif field.name in (
            "label",
            "body",
            "help",
            "placeholder",
            "options",
            "captions",
            "content",
            "delta",
            "delta_description",
        ):
            texts += list(value) if field.is_repeated else [value]
    return [re.sub(r":material/\w+:", "", text) for text in texts]


def on_page(app):
    return [
        text
        for node in app._tree
        if getattr(node, "proto", None) is not None
        for text in in_element(node.proto)
    ]


@pytest.mark.parametrize("name", SCENARIOS)
@pytest.mark.parametrize("page", PAGES)
def test_no_english_shows_on_a_page(page, name):
    if page in ("new", "exercises") and name != "case":
        pytest.skip("It is the same for every species.")
    app = opened(page, SCENARIOS[name], language="fr")
    source = "".join(
        path.read_text(encoding="utf-8")
        for path in (ROOT / "pages" / f"{page}.py", ROOT / "rpa_app/dashboard/sidebar.py")
    )
    folds = dict.fromkeys(re.findall(r'"(fold-[a-z-]+)"', source), True)
    views = [{f"{page}_tab": tab.label} for tab in app.tabs] + [
        {"slide": slide} for slide in SLIDES if page == "present"
    ]
    texts = [text for view in views or [{}] for text in on_page(rerun(app, **view, **folds))]
    assert len("".join(texts)) > 1_000
    assert not latin(texts), "\n".join(latin(texts))


def test_no_english_shows_among_the_published_results(monkeypatch):
    for name, paper in published._published().items():
        as_published = {key: row["published"] for key, row in paper["rows"].items()}
        monkeypatch.setitem(published.PAPERS, name, as_published.copy)
    monkeypatch.setattr(published, "reproduce", published.reproduce.__wrapped__)  # so that none is cached
    texts = on_page(opened("published", language="fr"))
    assert len(texts) > 200
    assert not latin(texts), "\n".join(latin(texts))


@pytest.mark.parametrize(
    ("page", "given"),
    [
        ("new", {"pasted": "Заметка\n\nage,lx,mx\n0,1,0\n1,0.3,2\n2,0.1,4"}),
        ("new", {"pasted": "0.5,1.4,2\n0.3,0,0\n0,0.4,0.6"}),
        ("new", {"pasted": "а,б,в\n1,2,3"}),
        ("life_cycle", {"pasted_counts": "an,n\n2001,40\n2002,30\n2003,35\n2004,20\n2005,26\n2006,21"}),
        ("life_cycle", {"pasted_counts": "an,а,б\n2001,40,3\n2002,0,4\n2003,35,8"}),
    ],
)
def test_no_english_shows_in_a_reading_or_its_questions(page, given):
    tab = {f"{page}_tab": disguised("From a file" if page == "new" else "Fit to data")}
    blank, texts = (
        on_page(opened(page, SCENARIOS["case"], language="fr", **tab, **session)) for session in ({}, given)
    )
    assert len(texts) > len(blank) + 10
    ours = [re.sub(r"\bage\b", "", text) for text in texts]
    assert not latin(ours), "\n".join(latin(ours))


@pytest.mark.parametrize("name", SCENARIOS)
def test_no_english_shows_in_a_report_but_its_abstract_and_references(name):
    with languages.speaking("fr"):
        report = compile_report(SCENARIOS[name], brief=name != "case")
    assert len(latin(part.text for part in report.chapters.pop("Abstract"))) > 5
    del report.chapters["References"]
    word = docx.Document(io.BytesIO(render(report, ".docx")))
    book = openpyxl.load_workbook(io.BytesIO(render(report, ".xlsx")))
    texts = [
        *without_tags(render(report, ".html").decode()),
        *(paragraph.text for paragraph in word.paragraphs),
        *(cell.text for table in word.tables for row in table.rows for cell in row.cells),
        *book.sheetnames,
        *(value for sheet in book for row in sheet.values for value in row if isinstance(value, str)),
    ]
    assert not latin(texts), "\n".join(latin(texts))
