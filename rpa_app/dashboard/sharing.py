"""Keeping and handing on a scenario: files, links and QR codes."""

import io
import os
from functools import partial
from urllib.parse import urlsplit

import segno
import streamlit as st

from rpa_app.dashboard import display, language, state, ui, uploads
from rpa_app.dashboard.display import file_name
from rpa_app.dashboard.server import LOOPBACK, PUBLIC_URL
from rpa_core.scenario.files import scenario_text
from rpa_core.scenario.link import encode_link
from rpa_core.support.errors import NotAvailable
from rpa_core.support.limits import MAX_FILE_BYTES
from rpa_core.support.messages import say

_LONGEST_SCANNED = 1_200  # characters; a denser code cannot be read from a screen across a room


def address() -> str:
    """Where other people reach this server, as far as it can tell."""
    here = urlsplit(st.context.url or "http://localhost:8501")
    base = st.get_option("server.baseUrlPath").strip("/")
    return (os.environ.get(PUBLIC_URL) or f"{here.scheme}://{here.netloc}/{base}").rstrip("/")


def _link(code: str) -> str:
    return f"{address()}/?{state.LINK}={code}{language.in_link()}"


def qr_code() -> None:
    """The scenario and its baseline, for the room's phones and tablets."""
    with display.working():
        if urlsplit(address()).hostname in (*LOOPBACK, "0.0.0.0"):
            raise NotAvailable(
                say(
                    "This address works on this computer alone, so there is no QR code. The manual's "
                    "Workshops page says how to share with a room."
                )
            )
        link = _link(encode_link([state.scenario(), state.baseline()]))
        if len(link) > _LONGEST_SCANNED:
            raise NotAvailable(
                say("This scenario is too large for a QR code that would scan. Send the link or the file.")
            )
        picture = io.BytesIO()
        segno.make_qr(link, error="l").save(picture, kind="png", scale=6, border=3)
        ui.image(picture.getvalue(), say("Scan to open this scenario at {address}", address=address()))


def keep_and_share() -> None:
    visit = state.visit()
    left, right = st.columns(2, gap="large")
    with left:
        display.sentence(say("Scenario file"))
        ui.caption(say("It holds every input and the seed, and gives the same numbers back."))
        ui.download_button(
            say("Download the scenario"),
            partial(scenario_text, visit.scenario),
            file_name(visit.scenario.name, ".toml"),
            "application/toml",
            on_click="ignore",
            type="primary",
        )
        if file := ui.file_uploader(say("Open a scenario file"), max_upload_size=MAX_FILE_BYTES // 2**20):
            uploads.open_scenario(file.name, file.getvalue())
    with right:
        display.sentence(say("Link"))
        ui.caption(
            say("This link holds the scenario, its baseline and its options. The server stores nothing.")
        )
        if visit.link:
            st.code(_link(visit.link), None)
        qr_code()
