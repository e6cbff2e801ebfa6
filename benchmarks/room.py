"""A room of visitors, on loopback. Each speaks the protocol of Streamlit's own front end."""

import asyncio
import itertools
import random
import shutil
import subprocess
import tempfile
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import parse_qs

import numpy as np
import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect

from benchmarks.harness import free_port, report, server
from benchmarks.jobs import JOBS
from rpa_core.inputs.resolve import resolve
from rpa_core.scenario.link import decode_link, encode_link
from rpa_core.scenario.scenario import Scenario

VISITORS, SECONDS, PAUSE = 30, 60, (2, 6)
_CHARTS, _QUICK_FIGURES = 3, 5
_NGINX = """daemon off; pid {folder}/pid; error_log stderr; events {{}}
http {{
  access_log off;
  upstream rpa {{ {servers} }}
  server {{
    listen 127.0.0.1:{port};
    location / {{
      proxy_pass http://rpa; proxy_http_version 1.1; proxy_set_header Host $http_host;
      proxy_set_header Upgrade $http_upgrade; proxy_set_header Connection upgrade;
    }}
  }}
}}"""


@dataclass
class Visitor:
    socket: ClientConnection
    query: str
    sliders: dict[str, str] = field(default_factory=dict)  # label → widget id
    text: str = ""
    charts: int = 0
    figures: int = 0
    errors: int = 0
    is_finished: bool = False

    async def _read(self) -> ForwardMsg:
        message = ForwardMsg.FromString(await self.socket.recv(decode=False))
        element = message.delta.new_element
        if message.HasField("new_session"):
            self.text, self.charts, self.figures = "", 0, 0
        if message.HasField("page_info_changed"):
            self.query = message.page_info_changed.query_string
        if element.HasField("slider"):
            self.sliders[element.slider.label] = element.slider.id
        self.text += element.html.body
        self.charts += element.HasField("plotly_chart")
        self.figures += element.HasField("metric")
        self.errors += element.HasField("exception")
        self.is_finished = message.HasField("script_finished")
        return message  # type: ignore[no-any-return]

    async def redraw(self, page: str = "", slider: tuple[str, float] | None = None) -> float:
        """Returns the seconds until the charts and headline figures have come, or else the whole page."""
        request, start = BackMsg(), time.perf_counter()
        request.rerun_script.query_string, request.rerun_script.page_name = self.query, page
        if slider:
            state = request.rerun_script.widget_states.widgets.add(id=self.sliders[slider[0]])
            state.double_array_value.data.append(slider[1])
        await self.socket.send(request.SerializeToString())
        while not (await self._read()).HasField("new_session"):
            pass
        while not self.is_finished and self.figures < _QUICK_FIGURES:
            await self._read()
        return time.perf_counter() - start

    async def pause(self, seconds: float) -> None:
        """The rest of the page may come meanwhile. The next move doesn't wait for it."""
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                while True:
                    await self._read()

    @property
    def scenario(self) -> Scenario:
        return decode_link(parse_qs(self.query)["s"][0])[0]


@dataclass
class Tally:
    waits: list[float] = field(default_factory=list)
    completed: int = 0  # moves after which what it can bear came before the next
    errors: int = 0
    strangers: int = 0  # redraws that showed anything but the visitor's own scenario
    megabytes: float = 0


def _socket(address: str) -> connect:
    return connect(
        f"{address.replace('http', 'ws')}/_stcore/stream",
        max_size=None,
        proxy=None,
        open_timeout=60,
        ping_interval=None,
    )


async def _visit(
    address: str, case: Scenario, number: int, began: float, seconds: float, tally: Tally
) -> None:
    rng, own = random.Random(number), case.replace(name=f"Visitor {number}.")
    await asyncio.sleep(rng.uniform(0, PAUSE[1]))
    async with _socket(address) as socket:
        visitor = Visitor(socket, f"s={encode_link([own])}")
        await visitor.redraw()
        while time.monotonic() < began + seconds:
            await visitor.pause(rng.uniform(*PAUSE))
            tally.completed += visitor.figures > _QUICK_FIGURES
            group = rng.choice(own.cycle.groups)[0]
            label, value = rng.choice(
                [
                    ("Catastrophe chance per generation", rng.randint(1, 30)),
                    ("Extinction threshold", rng.randint(2, 200)),
                    (group, rng.randint(-20, 2)),
                ]
            )
            if label == group:
                own = own.with_change(group, value / 100)
            else:
                own = (
                    own.with_risk(threshold=value)
                    if "threshold" in label
                    else own.with_future("catastrophe", value / 100)
                )
            tally.waits.append(await visitor.redraw(slider=(label, value)))
            is_own = (
                resolve(visitor.scenario.set("recovery.held_start", None)) == resolve(own)
                and own.name in visitor.text
                and f"falling to {own.risk.threshold:.0f} adults" in visitor.text
            )
            tally.strangers += not is_own
            tally.errors += visitor.charts != _CHARTS
        tally.errors += visitor.errors


async def _sweep(address: str, began: float, seconds: float, tally: Tally) -> None:
    """One more visitor asks again and again for a slow page."""
    with suppress(TimeoutError):
        async with asyncio.timeout(began + seconds - time.monotonic()):
            for seed in itertools.count(2):
                heavy = JOBS["Redhorse"].set("realism.demographic", True).set("simulation.seed", seed)
                async with _socket(address) as socket:
                    visitor = Visitor(socket, f"s={encode_link([heavy])}")
                    await visitor.redraw("risk")
                    tally.errors += visitor.errors


async def fill(
    address: str, process: int, visitors: int, seconds: float, cases: Sequence[Scenario], heavy: bool = False
) -> Tally:
    """The visitors take the cases in turn."""
    tally, began = Tally(), time.monotonic()

    async def weigh() -> None:
        while time.monotonic() < began + seconds:
            family = [psutil.Process(process), *psutil.Process(process).children()]
            tally.megabytes = max(tally.megabytes, sum(member.memory_info().rss for member in family) / 2**20)
            await asyncio.sleep(0.5)

    visits = (_visit(address, cases[n % len(cases)], n, began, seconds, tally) for n in range(visitors))
    sweeps = [_sweep(address, began, seconds, tally)] if heavy else []
    await asyncio.wait_for(asyncio.gather(weigh(), *visits, *sweeps), seconds + 400)
    return tally


def _told(name: str, tally: Tally, papers: Tally | None = None) -> None:
    middle, slow = np.percentile(tally.waits, [50, 95])
    print(f"  {name}: median wait {middle:.2f} s, 95th percentile {slow:.2f} s, in {len(tally.waits)} moves")
    if papers:
        ratio = middle / np.median(papers.waits)
        report("  The median, against the papers'", f"{ratio:.2f}", ratio <= 1.4, "1.4")
        report("  The 95th percentile, over the median", f"{slow / middle:.2f}", slow / middle <= 2, "2")
        report("  Peak memory", f"{tally.megabytes:.0f} MB", tally.megabytes < 2048, "2 GB")
    report("  What it can bear came before the next move", f"{tally.completed / len(tally.waits):.0%}")
    faults = tally.errors + tally.strangers
    report("  Errors, and redraws of another's scenario", str(faults), not faults, "0")


def _room(
    cases: Sequence[Scenario], visitors: int = VISITORS, heavy: bool = False, workers: str = ""
) -> Tally:
    with server(RPA_WORKERS=workers) as (address, process):
        asyncio.run(fill(address, process, len(cases), 0, cases))  # the first redraw imports the app
        return asyncio.run(fill(address, process, visitors, SECONDS, cases, heavy))


def run() -> None:
    for name, job in JOBS.items():
        papers = _room([job.with_method("papers")])
        _told(f"{name}, on the papers' method", papers)
        _told(f"{name}, on the current method", _room([job]), papers)
        _told(f"{name}, on it without workers", _room([job], workers="0"))
    _told("Redhorse, during another's heavy sweep", _room([JOBS["Redhorse"]], heavy=True))


def run_copies() -> None:
    """Sixty visitors, with all three species: on one copy, and on two without workers behind nginx."""
    if (nginx := shutil.which("nginx")) is None:
        print("  Skipped: there is no nginx on the PATH.")
        return
    cases = list(JOBS.values())
    _told("Sixty on one copy", _room(cases, 2 * VISITORS))
    with (
        server(RPA_WORKERS="0") as (one, process),
        server(RPA_WORKERS="0") as (other, _),
        tempfile.TemporaryDirectory() as folder,
    ):
        port, settings = free_port(), Path(folder) / "nginx.conf"
        servers = " ".join(f"server {copy.removeprefix('http://')};" for copy in (one, other))
        settings.write_text(_NGINX.format(folder=folder, servers=servers, port=port))
        with subprocess.Popen([nginx, "-e", "stderr", "-c", settings]) as proxy:
            try:
                for address in (one, other):
                    asyncio.run(fill(address, process, len(cases), 0, cases))
                tally = asyncio.run(fill(f"http://127.0.0.1:{port}", process, 2 * VISITORS, SECONDS, cases))
            finally:
                proxy.terminate()
    _told("Sixty on two copies", tally)
