"""The French catalogue is whole and current, and its numbers, plurals and lists are French."""

import io
import re
from string import Formatter

import pytest
from babel.messages.pofile import read_po

from generated import catalogue
from rpa_app.dashboard.templates import TEMPLATES
from rpa_app.render.csv_files import rows_as_csv
from rpa_app.render.languages import shown, speaking
from rpa_core import load_case
from rpa_core.support.messages import listed, numeral, say, say_count, say_in
from rpa_tables import read_aged_fish, read_table

FRENCH = catalogue.LOCALE / "fr.po"
MESSAGES = [message for message in read_po(io.BytesIO(FRENCH.read_bytes())) if message.id]


def forms(text):
    return [text] if isinstance(text, str) else list(text)


def blanks(template):
    return {name for _, name, _, _ in Formatter().parse(template) if name is not None}


def in_french(text):
    with speaking("fr"):
        return shown(text).replace("\u00a0", "~")


def test_the_catalogue_has_every_message_of_the_source_and_no_other():
    source = {(m.context, m.id) for m in catalogue.extracted() if m.id}
    assert {(m.context, m.id) for m in MESSAGES} == source, "Run: python3 run.py generate"


def test_every_message_is_translated():
    assert [m.id for m in MESSAGES if m.fuzzy or not all(forms(m.string))] == []


def test_a_translation_has_the_blanks_of_its_english():
    def agrees(message):
        # A plural may say "one" in words, in either language.
        optional = {"count"} if message.pluralizable else set()
        english = blanks(forms(message.id)[-1])
        return all(english - optional <= blanks(form) <= english | optional for form in forms(message.string))

    assert [message.id for message in MESSAGES if not agrees(message)] == []


def test_no_blank_follows_an_article_that_may_not_suit_it():
    """Such as "a 11% chance"."""
    assert [form for m in MESSAGES for form in forms(m.id) if re.search(r"\b[Aa]n? \{", form)] == []


def test_numbers_plurals_and_lists_are_french():
    assert in_french(numeral(12345.6)) == "12~345,6"
    assert in_french(numeral(0.125, ".1%")) == "12,5~%"
    counted = [in_french(say_count("{count} minute", "{count} minutes", count)) for count in (0, 1.5, 2)]
    assert counted == ["0 minute", "1,5 minute", "2 minutes"]
    assert in_french(listed(["a", "b", "c"])) == "a, b et c"
    assert in_french(say("{verdict}: {reason}.", verdict="Oui", reason="voilà")) == "Oui~: voilà."


def test_one_english_label_can_have_two_translations():
    in_menu, elsewhere = say_in("menu", "Extinction risk"), say("Extinction risk")
    assert in_menu == elsewhere == "Extinction risk"
    assert (in_french(in_menu), in_french(elsewhere)) == ("Risque", "Risque de disparition")


def test_stored_names_are_translated_and_users_own_text_is_not():
    assert in_french(load_case("black-redhorse").name).startswith("Chevalier noir")
    assert in_french("Age 12") == "Âge 12"
    assert in_french("Age of the pond, 1.5 m") == "Age of the pond, 1.5 m"


def test_a_csv_has_the_marks_that_a_french_excel_expects():
    with speaking("fr"):
        data = rows_as_csv([[say("Year"), "a;b"], [1, 0.25]])
    assert data.decode() == '\ufeffAnnée;"a;b"\r\n1;0,25\r\n'


@pytest.mark.parametrize("name", [name for name in TEMPLATES if "fish" not in name], ids=str)
def test_a_french_template_gives_the_model_of_the_english_one(name, tmp_path):
    (tmp_path / "en.csv").write_text(TEMPLATES[name], encoding="utf-8")
    (tmp_path / "fr.csv").write_text(in_french(TEMPLATES[name]), encoding="utf-8")
    assert in_french(TEMPLATES[name]) != TEMPLATES[name]
    english, french = (read_table(tmp_path / f"{code}.csv").cycle for code in ("en", "fr"))
    assert french.growth == pytest.approx(english.growth)
    assert [rate.cv for rate in french.rates] == pytest.approx([rate.cv for rate in english.rates])


def test_the_french_template_of_aged_fish_has_the_same_fish():
    english = TEMPLATES["aged-fish.csv"]
    ages, lengths = zip(
        *(read_aged_fish("a.csv", text.encode()) for text in (english, in_french(english))), strict=True
    )
    assert (list(ages[0]), list(lengths[0])) == (list(ages[1]), list(lengths[1]))


def test_lang_gives_french_text_and_errors_and_the_same_json(rpa, assess):
    asked = "carmine-shiner", "--only", "growth", "--trend", "0.985"
    assert "0,985" in rpa("assess", *asked, "--lang", "fr")[1]
    assert "il faut un nombre" in rpa("assess", *asked, "--catastrophe", "7", "--lang", "fr")[2]
    assert assess(*asked, "--lang", "fr") == assess(*asked)
