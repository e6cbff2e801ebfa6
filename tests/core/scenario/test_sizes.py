"""Oversized scenarios are refused before they can fill the memory."""

import base64
import json
import tracemalloc
import zlib

import pytest
from pydantic import ValidationError

from rpa_core import InputError, Scenario
from rpa_core.scenario import link, sizes
from rpa_core.scenario.files import parse_scenario, scenario_text, to_values
from rpa_core.support.limits import MAX_FILE_BYTES

OPENING = 'format = 1\nname = "Pike"\n[model]\nkind = "matrix"\nclasses = [{name = "All"}]\n'
FILES = {
    "cells": (lambda: "matrices = [[[" + "-2," * 3_000_000 + "]]]", "limit of .* values"),
    "rows": (lambda: "matrices = [[" + "[]," * 500_000 + "]]", "limit of .* lists"),
    "notes": (lambda: "notes = [" + '"a",' * 150_000 + "]", "limit of .* names"),
    "keys": (lambda: "".join(f"k{n} = 1\n" for n in range(110_000)), "limit of .* settings"),
    "sections": (lambda: "".join(f"[k{n}.a.b.c]\n" for n in range(30_000)), "limit of .* settings"),
    "dotted key": (lambda: "a" + ".a" * 50_000 + " = 1", "nested"),
    "quoted key": (lambda: "a" + '."a,b"' * 50_000 + " = 1", "nested"),
    "nested lists": (lambda: "a = " + "[" * 5_000 + "]" * 5_000, "nested"),
    "nested tables": (lambda: "a = " + "{a = " * 5_000, "nested"),
    "digits": (lambda: "a = " + "7" * 3_000_000, "1,000 characters"),
}


def refusal_and_megabytes(read, *arguments):
    tracemalloc.start()
    try:
        with pytest.raises(InputError) as refusal:
            read(*arguments)
        return refusal, tracemalloc.get_traced_memory()[1] / 2**20
    finally:
        tracemalloc.stop()


def link_of(text):
    packer = zlib.compressobj(9, zdict=link._dictionary())
    return "1." + base64.urlsafe_b64encode(packer.compress(text.encode()) + packer.flush()).decode()


@pytest.mark.slow
@pytest.mark.parametrize("kind", FILES)
def test_an_oversized_file_is_refused_in_little_memory(kind):
    text, words = FILES[kind]
    refusal, megabytes = refusal_and_megabytes(parse_scenario, "pike.toml", (OPENING + text()).encode())
    assert refusal.match(f"^pike.toml.*{words}")
    assert megabytes < 50


@pytest.mark.parametrize(
    ("cell", "count", "words"),
    [(-2, 300_000, "at least 0"), ([], 900_000, "limit of"), ({}, 900_000, "limit of")],
)
def test_an_oversized_link_is_refused_in_little_memory(cell, count, words):
    model = {"kind": "matrix", "classes": [{"name": "All"}], "matrices": [[[cell] * count]]}
    code = link_of(json.dumps([{"format": 1, "name": "Pike", "model": model}]))
    refusal, megabytes = refusal_and_megabytes(link.decode_link, code)
    assert refusal.match(words)
    assert megabytes < 50


def test_a_deeply_nested_link_is_refused():
    with pytest.raises(InputError, match="damaged"):
        link.decode_link(link_of("[" * 100_000 + "]" * 100_000))


def test_every_list_stops_at_its_first_error(redhorse):
    def lists(value):
        if isinstance(value, list):
            yield value
        if isinstance(value, list | dict):
            for part in value.values() if isinstance(value, dict) else value:
                yield from lists(part)

    values = to_values(redhorse)
    del values["format"], values["chosen"]  # which is built afresh, and not validated
    every_list = list(lists(values))
    assert len(every_list) > 10
    for items in every_list:
        kept, items[:] = items[:], [None] * 20
        with pytest.raises(ValidationError) as refusal:
            Scenario.model_validate(values)
        assert refusal.value.error_count() <= 2  # that entry, and then the list's length
        items[:] = kept


def test_a_whole_number_too_large_for_arithmetic_is_refused():
    text = 'format = 1\nname = "Pike"\n[model]\nkind = "age"\n[[model.classes]]\neggs.low = 1\neggs.high = '
    text += "9" * 350
    with pytest.raises(InputError, match="large"):
        parse_scenario("pike.toml", text.encode())


def test_what_text_and_comments_hold_is_not_counted(shiner):
    scenario = shiner.replace(notes=("a.b.c.d.e.f.g.h.i.j.k \" \\ ' # " + "x" * 1_500,))
    extra = "# " + "." * 50 + " it's\nlabel = '''" + ".\n" + "." * 50 + "'''"
    text = scenario_text(scenario).replace('label = ""', extra)
    assert parse_scenario("a.toml", text.encode()).notes == scenario.notes
    assert link.decode_link(link.encode_link([scenario])) == [scenario]


def test_a_saved_matrix_meets_the_limit_on_bytes_before_that_on_values():
    model = {
        "kind": "matrix",
        "classes": [{"name": str(n)} for n in range(50)],
        "matrices": [[[0.1] * 50] * 50] * 4,
    }
    text = scenario_text(Scenario.checked({"name": "Pike", "model": model}))
    assert text.count(",") / len(text) * MAX_FILE_BYTES < sizes.MAX_VALUES
