"""Where a library has no public way, its version is bounded, and these fail if the way changes."""

import inspect
import io
import subprocess
import sys
import zipfile

from driving import ROOT

from rpa_app.dashboard.display import _Ready
from rpa_app.reports import compile_report, render

STREAMLIT = """
import os, socket
from streamlit import config, net_util
from streamlit.web.server import server_util
from rpa_app.dashboard import server

def no_network(*arguments, **options):
    os._exit(3)

socket.socket.connect = socket.getaddrinfo = no_network
net_util.get_internal_ip = lambda: None
os.environ[server.PUBLIC_URL] = "https://rpa.agency.test"
server.stay_offline()
server.admit_visitors()
assert "rpa.agency.test" in config.get_option("server.allowedHosts")
assert server_util.is_url_from_allowed_origins("https://rpa.agency.test")
assert not server_util.is_url_from_allowed_origins("https://other.test")
"""


def test_streamlit_takes_the_hosts_name_and_checks_an_origin_without_the_network():
    assert subprocess.run([sys.executable, "-c", STREAMLIT], cwd=ROOT, check=False).returncode == 0


def test_streamlit_still_asks_for_its_outside_address_by_the_name_that_is_replaced():
    from streamlit.web.server import server_util

    assert "net_util.get_external_ip" in inspect.getsource(server_util)


def test_plotly_gives_a_ready_figure_to_streamlit_as_it_is():
    from plotly.tools import return_figure_from_figure_or_data

    given = return_figure_from_figure_or_data(
        _Ready({"data": [{"x": [1]}], "layout": {}}), validate_figure=True
    )
    assert given["data"] == [{"x": [1]}]


def test_word_has_what_python_docx_can_only_write_as_xml(shiner):
    report = compile_report(shiner.set("simulation.replicates", 200), brief=True)
    with zipfile.ZipFile(io.BytesIO(render(report, ".docx"))) as file:
        written = "".join(file.read(name).decode() for name in file.namelist() if name.endswith(".xml"))
    for wanted in ("<w:tblHeader", "<w:cantSplit", ' descr="', 'w:instr="PAGE"', 'w:val="fr-CA"'):
        assert wanted in written
