"""Thirty visitors on one server, on loopback. Each speaks the protocol of Streamlit's own front end."""

import asyncio
import random
import time
from dataclasses import dataclass, field
from urllib.parse import parse_qs

import numpy as np
import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect

from benchmarks.harness import report, server
from rpa_core import load_case
from rpa_core.inputs.resolve import resolve
from rpa_core.scenario.link import decode_link, encode_link
from rpa_core.scenario.methods import METHODS
from rpa_core.scenario.scenario import Scenario

VISITORS, SECONDS, PAUSE = 30, 120, (2, 6)
CASE = load_case("black-redhorse")


@dataclass
class Visitor:
    socket: ClientConnection
    query: str
    sliders: dict[str, str] = field(default_factory=dict)  # label → widget id
    text: str = ""
    charts: int = 0
    errors: int = 0

    async def redraw(self, page: str = "", slider: tuple[str, float] | None = None) -> float:
        """Ask for the page, and wait until all of it has come. Returns the seconds taken."""
        request, start = BackMsg(), time.perf_counter()
        request.rerun_script.query_string, request.rerun_script.page_name = self.query, page
        if slider:
            request.rerun_script.widget_states.widgets.add(
                id=self.sliders[slider[0]]
            ).double_array_value.data.append(slider[1])
        await self.socket.send(request.SerializeToString())
        self.text, self.charts = "", 0
        while not (message := ForwardMsg.FromString(await self.socket.recv(decode=False))).HasField(
            "script_finished"
        ):
            element = message.delta.new_element
            if message.HasField("page_info_changed"):
                self.query = message.page_info_changed.query_string
            if element.HasField("slider"):
                self.sliders[element.slider.label] = element.slider.id
            self.text += element.html.body
            self.charts += element.HasField("plotly_chart")
            self.errors += element.HasField("exception")
        return time.perf_counter() - start

    @property
    def scenario(self) -> Scenario:
        return decode_link(parse_qs(self.query)["s"][0])[0]


@dataclass
class Tally:
    waits: list[tuple[float, float]] = field(default_factory=list)  # when, and how long
    errors: int = 0
    strangers: int = 0  # redraws that showed anything but the visitor's own scenario
    sweeps: list[float] = field(default_factory=list)
    megabytes: list[float] = field(default_factory=list)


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
            await asyncio.sleep(rng.uniform(*PAUSE))
            group = rng.choice(own.model.groups).name
            label, value = rng.choice(
                [
                    ("Catastrophe chance per generation", rng.randint(1, 30)),
                    ("Extinction threshold", rng.randint(2, 200)),
                    (group, rng.randint(-20, 20)),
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
            tally.waits.append((time.monotonic() - began, await visitor.redraw(slider=(label, value))))
            is_own = (
                resolve(visitor.scenario.set("recovery.held_start", None)) == resolve(own)
                and own.name in visitor.text
                and f"falling to {own.risk.threshold:.0f} adults" in visitor.text
            )
            tally.strangers += not is_own
            tally.errors += visitor.charts != 3
        tally.errors += visitor.errors


async def _sweep(address: str, began: float, seconds: float, tally: Tally) -> None:
    """Through the second half, one more visitor asks again and again for a slow page."""
    await asyncio.sleep(seconds / 2)
    while time.monotonic() < began + seconds:
        heavy = CASE.set("realism.demographic", True).set("simulation.seed", 2 + len(tally.sweeps))
        async with _socket(address) as socket:
            visitor = Visitor(socket, f"s={encode_link([heavy])}")
            tally.sweeps.append(await visitor.redraw("risk"))
            tally.errors += visitor.errors


async def fill(
    address: str, process: int, visitors: int, seconds: float, heavy: bool = True, case: Scenario = CASE
) -> Tally:
    tally, began = Tally(), time.monotonic()

    async def weigh() -> None:
        while time.monotonic() < began + seconds:
            tally.megabytes.append(psutil.Process(process).memory_info().rss / 2**20)
            await asyncio.sleep(0.5)

    tasks = [weigh(), *(_visit(address, case, number, began, seconds, tally) for number in range(visitors))]
    await asyncio.wait_for(
        asyncio.gather(*tasks, *([_sweep(address, began, seconds, tally)] if heavy else [])), seconds + 400
    )
    return tally


def run() -> None:
    for method in ("papers", "current"):
        print(f"  {METHODS[method]}:")
        _room(CASE.with_method(method))


def _room(case: Scenario) -> None:
    with server() as (address, process):
        alone = asyncio.run(fill(address, process, 1, 30, heavy=False, case=case))
        tally = asyncio.run(fill(address, process, VISITORS, SECONDS, case=case))
    report("One visitor alone", f"median wait {np.median([wait for _, wait in alone.waits]):.2f} s")
    for name, late in (("in the first minute", False), ("during another's heavy sweep", True)):
        waits = [wait for when, wait in tally.waits if (when > SECONDS / 2) == late]
        middle, slow = np.percentile(waits, [50, 95])
        report(
            f"{VISITORS} visitors, {name}",
            f"median wait {middle:.2f} s, 95th percentile {slow:.2f} s, in {len(waits)} moves",
        )
    report("The heavy sweep", f"{np.median(tally.sweeps):.0f} s")
    report("Errors", str(tally.errors), not tally.errors, "0")
    report("Redraws of another's scenario", str(tally.strangers), not tally.strangers, "0")
    quarters = [max(part) for part in np.array_split(tally.megabytes, 4)]
    report(
        "Peak memory in each half minute",
        ", ".join(f"{peak:.0f}" for peak in quarters) + " MB",
        max(quarters) < 2048,
        "2 GB",
    )
