"""Whatever is accepted is worded without an impossible figure, in text and in JSON."""

import random
import re

import pytest
from odd import odd_scenario

from rpa_app.cli import json_output
from rpa_app.findings import formats, headlines, model
from rpa_app.findings.advice import advice
from rpa_app.findings.blocks import Chart, Text
from rpa_app.findings.contents import ON_REQUEST, PARTS, gathered, warnings_in
from rpa_core import InputError, assess


def words(block):
    if isinstance(block, Text | Chart):
        return block.text if isinstance(block, Text) else block.caption
    return " ".join(str(cell) for row in block.rows for cell in row)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(30, 60))
def test_an_odd_scenario_gives_findings_or_a_sentence(seed):
    try:
        assessment = assess(odd_scenario(seed))
        done = gathered(assessment, PARTS, random.Random(seed).sample(ON_REQUEST, 2))
        blocks = [*model.about(assessment), *(block for _, blocks_of_one in done for block in blocks_of_one)]
        blocks += [text for topic in advice(assessment) for text in topic.sentences]
        shown = [*map(words, blocks), *(figure.of(assessment).text for figure in headlines.FIGURES)]
        json_output.dumps(json_output.results(assessment, PARTS, done, warnings_in(blocks)))
    except InputError as error:
        shown = [str(error)]
        assert shown[0].endswith(".")
    assert not re.search(r"\b(nan|inf)\b", " ".join(shown))


@pytest.mark.parametrize("share", [0.00012345, 0.04999, 0.1169, 0.99999])
def test_a_harm_is_printed_no_larger_than_it_is(share):
    assert 0.9 * share < float(formats.cut(share).removesuffix("%")) / 100 <= share
