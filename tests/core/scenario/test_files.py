import base64
import hashlib
import tomllib
import zlib
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from animals import darter
from hypothesis import given, settings
from hypothesis import strategies as st
from plain import matrix_model, scenario_of

from rpa_core import (
    CASES,
    InputError,
    Scenario,
    load_case,
    load_scenario,
    recovery_forecast,
    save_scenario,
)
from rpa_core.scenario import link
from rpa_core.scenario.files import parse_scenario, scenario_text, to_values
from rpa_core.scenario.link import decode_link, encode_link
from rpa_core.scenario.methods import CHOICES, method_defaults
from rpa_core.support import caches
from rpa_core.support.settings import Frozen

FIXTURES = Path(__file__).parents[2] / "fixtures"
SETTINGS = [
    f"{section}.{name}"
    for section, part in load_case(CASES[0])
    if isinstance(part, Frozen) and section not in ("model", "simulation")
    for name, _ in part
    if part.about(name)
]
NAMES = st.text(min_size=1, max_size=30)


@st.composite
def scenarios(draw):
    scenario = load_case(draw(st.sampled_from(CASES))).replace(name=draw(NAMES))
    for path in draw(st.lists(st.sampled_from(SETTINGS), max_size=8)):
        about, now = Scenario.about(path), scenario.get(path)
        if about.choices:
            values = st.sampled_from(list(about.choices))
        elif isinstance(now, bool):
            values = st.booleans()
        else:
            values = (
                st.integers(about.low, about.high)
                if isinstance(now, int)
                else st.floats(about.low, about.high)
            )
        if path == "habitat.added_ha":  # it needs some to add to
            scenario = scenario.set("habitat.available_ha", 5)
        scenario = scenario.set(path, draw(values))
    plan = {"name": draw(NAMES), "changes": [{"rates": "s1", "by": draw(st.floats(-1, 5))}]}
    return scenario.set("recovery.strategies", [plan]).set(
        "harm.project.last_year", draw(st.none() | st.integers(1, 99))
    )


@given(scenarios())
def test_files_and_links_give_back_the_scenario(scenario):
    assert parse_scenario("a.toml", scenario_text(scenario).encode()) == scenario
    assert decode_link(encode_link([scenario, load_case(CASES[1])])) == [scenario, load_case(CASES[1])]


@pytest.mark.parametrize("method", ["papers", "current"])
@pytest.mark.parametrize("path", CHOICES)
def test_a_saved_choice_stays_one_though_it_equals_the_default_and_a_default_stays_one_too(method, path):
    usual = darter(method=method)
    other = "papers" if method == "current" else "current"
    for scenario, followed in ((usual, other), (usual.set(path, usual.get(path)), method)):
        (linked,) = decode_link(encode_link([scenario]))
        assert parse_scenario("a.toml", scenario_text(scenario).encode()) == linked == scenario
        assert linked.with_method(other).get(path) == method_defaults(followed)[path]
        assert linked.with_method(other).with_method(method) == scenario


def test_a_saved_scenario_gives_the_same_numbers(redhorse, tmp_path):
    scenario = redhorse.with_change("s3", -0.07).set("simulation.seed", 99)
    before = recovery_forecast(scenario).outcome
    save_scenario(scenario, tmp_path / "saved.toml")
    caches.clear()
    after = recovery_forecast(load_scenario(tmp_path / "saved.toml")).outcome
    assert after is not before
    assert np.array_equal(after.final, before.final)


def test_nothing_saved_depends_on_a_default():
    def check(part, saved):
        for name, value in part:
            if value is None:
                assert type(part).model_fields[name].default is None, name
            elif isinstance(value, Frozen):
                check(value, saved[name])
            else:
                assert name in saved

    for case in CASES:
        check(load_case(case), to_values(load_case(case)))


@pytest.mark.parametrize("release", ["format-1", "format-1.1", "format-2"])
def test_a_released_file_and_link_still_open_whole(release):
    """Released files and links must open for ever. Never edit these fixtures; add others for a new format."""

    def holds(opened, saved):
        if isinstance(saved, dict):
            return all(holds(opened[key], value) for key, value in saved.items() if key != "format")
        if isinstance(saved, list):
            return len(opened) == len(saved) and all(map(holds, opened, saved))
        return opened == saved

    files = sorted(FIXTURES.glob(f"{release}-*.toml"))
    assert len(files) == 2
    opened = [load_scenario(path) for path in files]
    assert all(
        holds(to_values(scenario), tomllib.loads(path.read_text(encoding="utf-8")))
        for scenario, path in zip(opened, files, strict=True)
    )
    assert decode_link((FIXTURES / f"{release}.link").read_text().strip()) == opened


def test_the_link_dictionary_never_changes():
    assert (
        hashlib.sha256(link._dictionary()).hexdigest()
        == "0a5be97e220b204ff46577d14fc9acfc69e9c33f64a4708115e5335ba77eea85"
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32"])
def test_a_file_saved_by_notepad_opens(redhorse, encoding):
    assert (
        parse_scenario("a.toml", scenario_text(redhorse).replace("\n", "\r\n").encode(encoding)) == redhorse
    )


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("format = 2", "format = 3", "newer version"),
        ("format = 2", "", "format = 2"),
        ("threshold = 50.0", "threshold = nan", "Extinction threshold"),
        ("threshold = 50.0", "treshold = 50.0", "risk.treshold is not a setting"),
        ("threshold = 50.0", "threshold = 5,0", "line"),
        ("mean = 0.487", "mean = 1.487", "cannot be over 1"),
        ('"s2"', '"s99"', "s99"),
    ],
)
def test_a_bad_file_names_itself_and_the_cause(redhorse, old, new, words):
    with pytest.raises(InputError, match=f"^mine.toml.*{words}"):
        parse_scenario("mine.toml", scenario_text(redhorse).replace(old, new, 1).encode())


@settings(max_examples=200)
@given(st.data())
def test_a_damaged_link_is_refused_or_unharmed(data):
    scenario = load_case(CASES[0]).with_risk(threshold=7)
    code = encode_link([scenario])
    cut = data.draw(st.integers(0, len(code) - 1))
    with pytest.raises(InputError):
        decode_link(code[:cut])
    with suppress(InputError):
        assert decode_link(code[:cut] + data.draw(st.text(max_size=2)) + code[cut + 1 :]) == [scenario]


@settings(max_examples=200)
@given(st.data())
def test_a_damaged_file_raises_nothing_but_an_input_error(data):
    lines = scenario_text(load_case(data.draw(st.sampled_from(CASES)))).splitlines()
    at = data.draw(st.integers(0, len(lines) - 1))
    junk = data.draw(
        st.sampled_from(["-1", "1e999", '"x"', "[]", "{}", "true", "[[1]]", "0", "9" * 400, "2020-01-01"])
    )
    lines[at] = f"{lines[at].partition('=')[0]}= {junk}"
    with suppress(InputError):
        assert isinstance(parse_scenario("a.toml", "\n".join(lines).encode()), Scenario)


def test_links_past_the_limits_are_refused():
    packer = zlib.compressobj(9, zdict=link._dictionary())
    swollen = "1." + base64.urlsafe_b64encode(packer.compress(b" " * 20_000_000) + packer.flush()).decode()
    for code, words in ((swollen, "expands"), ("1." + "A" * 40_000, "longer"), ("2.abc", "newer")):
        with pytest.raises(InputError, match=words):
            decode_link(code)
    with pytest.raises(InputError, match="too large for a link"):
        encode_link([scenario_of(matrix_model(np.random.default_rng(0).random((80, 80)) / 80))])


def test_a_bundled_cases_link_is_short_enough_for_a_qr_code():
    from rpa_app.dashboard import sharing  # the other tests run without the app

    assert (
        max(len(encode_link([load_case(case).with_risk(threshold=9), load_case(case)])) for case in CASES)
        <= sharing._LONGEST_SCANNED - 100
    )


def test_a_cache_stays_within_its_size():
    calls = []

    @caches.Memo(megabytes=4)
    def megabyte(number):
        calls.append(number)
        return np.zeros(2**20, np.uint8)

    for number in (1, 1, 2, 3, 4, 5, 5, 1):
        megabyte(number)
    assert calls == [1, 2, 3, 4, 5, 1]


def test_a_slow_result_outlasts_the_many_quick_ones_that_follow(monkeypatch):
    clock, calls = [0], []
    monkeypatch.setattr(caches.time, "thread_time", lambda: clock[0])

    @caches.Memo(megabytes=4)
    def result(number, seconds):
        calls.append(number)
        clock[0] += seconds

    for number in (*range(200), 0, 1):
        result(number, 0 if number else 30)
    assert calls == [*range(200), 1]


def test_a_file_marks_the_values_that_follow_other_settings(redhorse):
    def marked(scenario):
        return {line.split()[0] for line in scenario_text(scenario).splitlines() if "# follows other" in line}

    unchosen = redhorse.replace(chosen=())
    assert marked(unchosen) == {"correlation", "water", "demographic"}
    assert marked(unchosen.set("variation.correlation", 0)) == {"water", "demographic"}
