"""Keeping and handing on a scenario: pins, files, links, QR codes and reports."""

import io
import os
from collections.abc import Sequence
from functools import partial
from typing import Any
from urllib.parse import urlsplit

import segno
import streamlit as st

from rpa_app.dashboard import display, state, turns, uploads
from rpa_app.dashboard.display import escaped, file_name
from rpa_app.dashboard.server import LOOPBACK, PUBLIC_URL
from rpa_app.reports import KINDS, compile_report, render
from rpa_core.scenario.files import scenario_text
from rpa_core.scenario.link import encode_link
from rpa_core.scenario.scenario import Scenario
from rpa_core.support import progress
from rpa_core.support.errors import InputError, NotAvailable
from rpa_core.support.limits import MAX_FILE_BYTES

_LONGEST_SCANNED = 1_200  # characters; a denser code cannot be read from a screen across a room


def _is_same(one: Scenario, other: Scenario) -> bool:
    return one.replace(label="") == other.replace(label="")


def _open(pin: Scenario) -> None:
    """The baseline stays, unless the pin is of another species."""
    baseline = state.baseline()
    state.load(pin.replace(label=""), baseline if pin.name == baseline.name else None)


def _is_of_this_species(pin: Scenario) -> bool:
    return pin.name in (state.scenario().name, state.baseline().name)


def _pin_name(pin: Scenario) -> str:
    if pin.label and not _is_of_this_species(pin):
        return f"{pin.label} ({pin.name})"
    return pin.label or pin.name


def compared(pinned: Sequence[Scenario]) -> list[tuple[str, Scenario]]:
    """The baseline, these pins and the present scenario, each once."""
    now = state.visit()
    named = [(_pin_name(pin), pin) for pin in pinned]
    if not any(_is_same(each, now.baseline) for _, each in named):
        named.insert(0, ("Baseline", now.baseline))
    if not any(_is_same(each, now.scenario) for _, each in named):
        named.append(("Present", now.scenario))
    names = [name for name, _ in named]
    return [
        (name if names.index(name) == place else f"{name} ({place + 1})", each)
        for place, (name, each) in enumerate(named)
    ]


def _pin(now: state.Visit) -> None:
    name = st.session_state["pin-name"].strip() or f"Scenario {len(now.pins) + 1}"
    if any(pin.label == name for pin in now.pins):
        raise InputError(f'A pinned scenario is already named "{name}". Choose another name.')
    if same := [pin.label for pin in now.pins if _is_same(pin, now.scenario)]:
        raise InputError(f'This scenario is already pinned, as "{same[0]}". Change something first.')
    if len(now.pins) == state.MAX_PINS:
        raise InputError(f"Up to {state.MAX_PINS} scenarios can be pinned. Remove one first.")
    now.pins = (*now.pins, now.scenario.replace(label=name))
    st.session_state["pin-name"] = ""


def _unpin(pin: Scenario, now: state.Visit) -> None:
    now.pins = tuple(each for each in now.pins if each is not pin)


def pins() -> None:
    now = state.visit()
    with st.form("pin", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input(
            "Name for the present scenario",
            key="pin-name",
            max_chars=60,
            placeholder="More catastrophes",
            width=340,
        )
        st.form_submit_button("Pin it", key="pin-it", type="primary", on_click=state.attempt, args=(_pin,))
    if now.scenario != now.baseline:
        st.button(
            "Make this the baseline",
            key="rebase",
            on_click=state.load,
            args=(now.scenario,),
            help="Faint lines, differences and Reset then start from here.",
        )
    for index, pin in enumerate(now.pins):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.text(_pin_name(pin), width=340)
            st.button("Open", key=f"open-pin-{index}", on_click=_open, args=(pin,))
            st.button(
                "Remove", key=f"remove-pin-{index}", on_click=state.attempt, args=(partial(_unpin, pin),)
            )


def address() -> str:
    """Where other people reach this server, as far as it can tell."""
    here = urlsplit(st.context.url or "http://localhost:8501")
    base = st.get_option("server.baseUrlPath").strip("/")
    return (os.environ.get(PUBLIC_URL) or f"{here.scheme}://{here.netloc}/{base}").rstrip("/")


def qr_code(scale: int = 6) -> None:
    """The scenario and its baseline, for the room's phones and tablets."""
    with display.working():
        if urlsplit(address()).hostname in (*LOOPBACK, "0.0.0.0"):
            raise NotAvailable(
                "This address works on this computer alone, so there is no QR code. The manual's "
                "Workshops page says how to share with a room."
            )
        link = f"{address()}/?{state.LINK}={encode_link([state.scenario(), state.baseline()])}"
        if len(link) > _LONGEST_SCANNED:
            raise NotAvailable(
                "This scenario is too large for a QR code that would scan. Send the link or the file."
            )
        picture = io.BytesIO()
        segno.make_qr(link, error="l").save(picture, kind="png", scale=scale, border=3)
        st.image(picture.getvalue(), escaped(f"Scan to open this scenario at {address()}"))


def keep_and_share() -> None:
    now = state.visit()
    left, right = st.columns(2, gap="large")
    with left:
        display.sentence("Scenario file")
        st.caption("It holds every input and the seed, and gives the same numbers back.")
        st.download_button(
            "Download the scenario",
            partial(scenario_text, now.scenario),
            file_name(now.scenario.name, ".toml"),
            "application/toml",
            on_click="ignore",
            type="primary",
        )
        if file := st.file_uploader("Open a scenario file", max_upload_size=MAX_FILE_BYTES // 2**20):
            uploads.open_scenario(file.name, file.getvalue())
    with right:
        display.sentence("Link")
        st.caption("This link holds the scenario, its baseline and your pins. The server stores nothing.")
        if now.link:
            st.code(f"{address()}/?{state.LINK}={now.link}", None)
        qr_code()


def _report_file(
    scenario: Scenario, named: Sequence[tuple[str, Scenario]], brief: bool, ending: str
) -> bytes:
    """Made on the click, outside the page's own run, so it takes its turns here."""
    with turns.SERVER.turn(), progress.watching(lambda *_: turns.SERVER.give_way()):
        return render(compile_report(scenario, brief, named), ending)


def report_button(label: str, ending: str, brief: bool = True, **style: Any) -> None:
    # Without a pin, a changed slider is the user's own scenario, and not a comparison.
    pinned = list(filter(_is_of_this_species, state.visit().pins))
    scenario, named = state.scenario(), compared(pinned) if pinned else []
    st.download_button(
        label,
        partial(_report_file, scenario, named, brief, ending),
        file_name(scenario.name, ending),
        KINDS[ending][2],
        key=f"report{ending}",
        on_click="ignore",
        icon=":material/download:",
        **style,
    )


def reports() -> None:
    display.sentence("Report")
    st.caption(
        "One page of advice, its French Résumé, the methods and the results that support it, with this "
        "species' pinned scenarios. Each takes some seconds to make."
    )
    brief = not st.toggle(
        "Add the slow analyses to the appendix",
        help="What drives the target, recovery effort and the like. They can take a minute.",
    )
    with display.working(), st.container(horizontal=True):
        _ = (
            state.assessment().current_rates
        )  # impossible rates are said here, since a download cannot say them
        for ending, (_, name, _) in KINDS.items():
            report_button(
                f"{name} ({ending})", ending, brief, type="primary" if ending == ".docx" else "secondary"
            )
