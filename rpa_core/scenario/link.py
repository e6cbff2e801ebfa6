"""Scenarios as text for a URL.

A link holds whole scenarios, with no reference to defaults or bundled cases. It is short because it is
compressed against `link_dictionary.txt`, which old links need, so that file must never change.
"""

import base64
import binascii
import json
import zlib
from collections.abc import Sequence
from functools import cache
from importlib.resources import files

from rpa_core.scenario.files import from_values, to_values
from rpa_core.scenario.scenario import Scenario
from rpa_core.scenario.sizes import check_size
from rpa_core.support.errors import InputError
from rpa_core.support.limits import MAX_LINK_CHARACTERS
from rpa_core.support.messages import numeral, say

MAX_SCENARIOS = 10
_PREFIX = "1."
_MAX_EXPANDED = 4 * 2**20
_DAMAGED = say("This link is damaged or cut short, so its scenario cannot be opened. Ask for the link again.")


@cache
def _dictionary() -> bytes:
    # Stripped, so that a checkout's line endings make no difference.
    return (files(__package__) / "link_dictionary.txt").read_bytes().strip()


def encode_link(scenarios: Sequence[Scenario], longest: int | None = None) -> str:
    text = json.dumps([to_values(scenario) for scenario in scenarios], separators=(",", ":")).encode()
    packer = zlib.compressobj(9, zdict=_dictionary())
    code = ""
    if len(text) <= _MAX_EXPANDED:
        code = base64.urlsafe_b64encode(packer.compress(text) + packer.flush()).decode().rstrip("=")
    if not code or len(_PREFIX + code) > (longest or MAX_LINK_CHARACTERS):
        raise InputError(say("This scenario is too large for a link. Download the scenario file to keep it."))
    return _PREFIX + code


def _parse_json(text: str) -> object:
    try:
        check_size(text)
    except InputError as error:
        raise InputError(say("This link cannot be opened. {cause}", cause=error.message)) from None
    return json.loads(text)


def decode_link(code: str, longest: int = MAX_LINK_CHARACTERS) -> list[Scenario]:
    if len(code) > longest:
        raise InputError(
            say(
                "This link is longer than the limit of {limit} characters.",
                limit=numeral(longest, ","),
            )
        )
    if not code.startswith(_PREFIX):
        version = code.partition(".")[0]
        newer = (
            version.isascii() and version.isdigit() and len(version) < 3 and int(version) > 1 and "." in code
        )
        raise InputError(
            say("This link is from a newer version of rpa. Update rpa to open it.") if newer else _DAMAGED
        )
    try:
        unpacker = zlib.decompressobj(zdict=_dictionary())
        text = unpacker.decompress(
            base64.urlsafe_b64decode(code.removeprefix(_PREFIX) + "=="), _MAX_EXPANDED + 1
        )
        if len(text) > _MAX_EXPANDED:
            raise InputError(
                say(
                    "This link expands past the limit of {size} MB.",
                    size=_MAX_EXPANDED // 2**20,
                )
            )
        values = _parse_json(text.decode()) if unpacker.eof else None
    except InputError:
        raise
    except (binascii.Error, zlib.error, ValueError, RecursionError):
        raise InputError(_DAMAGED) from None
    if not isinstance(values, list) or not 1 <= len(values) <= MAX_SCENARIOS:
        raise InputError(_DAMAGED)
    try:
        return [from_values(saved) for saved in values]
    except InputError as error:
        raise InputError(
            say("The scenario in this link cannot be opened. {cause}", cause=error.message)
        ) from None
