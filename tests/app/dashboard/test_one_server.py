"""No visitor can take the server."""

import random
import socket
import threading
import time
from contextlib import suppress
from urllib.parse import urlsplit

import docx
import psutil
import pytest
from browsing import settled
from driving import opened, press, words
from playwright.sync_api import expect

from benchmarks import harness
from benchmarks.jobs import JOBS
from rpa_app.dashboard import offers, turns
from rpa_core import assess, load_scenario
from rpa_core.analyses import workload
from rpa_core.assessment import Assessment, seconds_for_all
from rpa_core.scenario.link import encode_link
from rpa_core.support import budget, caches, progress
from rpa_core.support.errors import InputError
from rpa_core.support.limits import MAX_LINK_CHARACTERS

DARTER = JOBS["Darter"]
PLACES = [
    {"name": f"Creek {place}", "adults": 500 + place, "trend": 0.95 + place / 200, "trend_se": 0.02}
    for place in range(20)
]
# Each is within the stated limits, and would take minutes.
HEAVY = {
    "draws of populations": JOBS["Redhorse"].replace(populations=PLACES),
    "runs": JOBS["Redhorse"].set("simulation.replicates", 1_000_000),
    "years": JOBS["Turtle"].set("simulation.replicates", 50_000).with_risk(years=1_000),
}


def a_page():
    return budget.Budget(offers.UNASKED, offers.UNASKED)


@pytest.mark.parametrize("name", HEAVY)
def test_work_past_the_budget_is_refused_before_any_of_it_is_done(name):
    def watcher(done, doing):
        pytest.fail(f"It had begun: {doing}")

    with budget.allowing(a_page()), progress.watching(watcher), pytest.raises(budget.OverBudget):
        _ = assess(HEAVY[name]).bearable


@pytest.mark.parametrize("name", JOBS)
def test_an_ordinary_species_is_within_the_budget(name):
    with budget.allowing(a_page()):
        assert 0 <= assess(JOBS[name]).outlook.extinction_risk <= 1


def outlook_seconds(scenario):
    return vars(Assessment)["outlook"].work.seconds(assess(scenario).inputs)


def test_results_that_each_fit_the_budget_share_it_and_cached_ones_cost_nothing():
    first, second = (
        DARTER.set("simulation.replicates", 500).set("simulation.seed", seed) for seed in (81, 82)
    )
    seconds = outlook_seconds(first)
    page = budget.Budget(seconds, 1.01 * seconds)
    with budget.allowing(page):
        risk = assess(first).outlook.extinction_risk
    left = page.left
    with budget.allowing(page), pytest.raises(budget.OverBudget) as over:
        _ = assess(second).outlook
    with budget.allowing(page):
        assert assess(first.with_risk(threshold=1)).outlook.extinction_risk < risk
    assert (over.value.seconds, page.left) == (seconds, left)  # none of the second was begun


def test_a_result_that_was_asked_for_is_finished_and_lets_no_other_begin():
    scenario = DARTER.set("simulation.replicates", 500).set("simulation.seed", 83)
    page = budget.Budget(1e-6, 1e-6, frozenset([outlook_seconds(scenario)]))
    with budget.allowing(page):
        assert 0 < assess(scenario).outlook.extinction_risk < 1
    with budget.allowing(page), pytest.raises(budget.OverBudget):
        _ = assess(scenario).drivers


@pytest.mark.parametrize(
    "result",
    [
        lambda assessment: assessment.bearable.adults_once,
        lambda assessment: assessment.options,
        lambda assessment: assessment.targets([50], [0.1], [100]),
    ],
)
def test_a_long_result_that_is_done_is_not_offered_again(monkeypatch, result):
    monkeypatch.setattr(workload, "LONG", 0)
    scenario = DARTER.set("simulation.replicates", 300).set("simulation.seed", 84)
    with budget.allowing(budget.Budget(1e-6, 1e-6)), pytest.raises(budget.OverBudget):
        result(assess(scenario))
    done = result(assess(scenario))
    for memo in (caches.results, caches.lasting):  # as a sweep would
        memo.clear()
    with budget.allowing(budget.Budget(1e-6, 1e-6)):
        assert result(assess(scenario)) == done


@pytest.mark.slow
def test_no_result_leaves_work_for_later_that_escapes_the_budget(monkeypatch):
    monkeypatch.setattr(workload, "LONG", 0)
    scenario = DARTER.set("simulation.replicates", 200).set("simulation.seed", 86)
    assessment = assess(scenario.set("harm.project.amount", 20))
    begun = {}
    for name, section in vars(Assessment).items():
        if hasattr(section, "analysis"):
            with suppress(InputError):
                begun[name] = getattr(assessment, name)
    assert {"bearable", "project", "largest_allowable", "outlook"} < set(begun)
    for memo in (caches.results, caches.lasting, caches.paths):
        memo.clear()
    for name, result in begun.items():
        monkeypatch.setattr(budget, "spend", lambda _, name=name: pytest.fail(f"{name} began to simulate"))
        for part in result if isinstance(result, tuple) else [result]:
            for attribute in dir(part):
                with budget.allowing(budget.Budget(1e-6, 1e-6)), suppress(budget.OverBudget, InputError):
                    getattr(part, attribute, None)


def test_the_time_of_a_report_leaves_out_what_is_done(monkeypatch):
    monkeypatch.setattr(workload, "LONG", 0)
    assessment = assess(DARTER.set("simulation.replicates", 300).set("simulation.seed", 85))
    before = seconds_for_all(assessment, True)
    _ = assessment.outlook
    assert before - seconds_for_all(assessment, True) == pytest.approx(outlook_seconds(assessment.scenario))


@pytest.mark.slow
def test_ranges_only_go_forward_and_leave_their_mean_risks_done(monkeypatch):
    monkeypatch.setattr(workload, "LONG", 0)
    doubted = DARTER.with_range("s2", 0.3, 0.5).set("simulation.replicates", 200)
    assessment, heard = assess(doubted), []
    with progress.watching(lambda done, _: heard.append(round(done, 9))):
        drawn = assessment.uncertainty
    assert heard == sorted(heard) and heard[-1] > 0.9
    with budget.allowing(budget.Budget(1e-6, 1e-6)):
        assert assessment.mean_risks == drawn.mean_risks


def test_work_that_far_outruns_its_estimate_is_stopped():
    with budget.allowing(budget.Budget(10, 10)):
        budget.check(5)
        budget.spend(19)
        with pytest.raises(budget.OverBudget):
            budget.spend(2)


def test_a_page_offers_the_work_with_its_time_and_does_it_when_asked(monkeypatch):
    monkeypatch.setattr(offers, "UNASKED", 1e-6)
    app = opened("recovery", DARTER.set("simulation.replicates", 700))
    assert "so it has not been started" in words(app)
    assert not app.get("plotly_chart")
    press(app, next(button.key for button in app.button if button.label == "Work it out"))
    assert app.get("plotly_chart")


def test_a_slow_baseline_does_not_hold_up_a_quick_scenario():
    quick = DARTER.set("simulation.replicates", 700)
    slow = DARTER.set("simulation.replicates", 1_000_000).with_risk(years=900)
    app = opened("overview", code=encode_link([quick, slow]))
    assert app.session_state["visit"].baseline.risk.years == 900
    assert len(app.get("plotly_chart")) == 3 and "has not been started" not in words(app)


@pytest.mark.slow
def test_asking_for_a_report_starts_nothing_else(monkeypatch):
    monkeypatch.setattr(offers, "UNASKED", 1e-6)
    monkeypatch.setattr(offers, "AND_ITS_LIKE", 1e6)
    app = press(opened("overview", DARTER.set("simulation.replicates", 300)), "report.docx")
    assert "Making the report" not in words(app)
    press(app, next(button.key for button in app.button if button.key.startswith("offer-report")))
    assert "The report is ready" in words(app) and "has not been started" in words(app)


def test_a_report_that_is_only_offered_can_be_closed_and_has_nothing_to_stop(monkeypatch):
    monkeypatch.setattr(offers, "UNASKED", 1e-6)
    app = press(opened("overview", DARTER.set("simulation.replicates", 300)), "report.docx")
    press(app, next(button.key for button in app.button if button.key.startswith("offer-page")))
    assert "Stop" not in [button.label for button in app.button]
    press(app, "report-close")
    assert not any(button.key.startswith("offer-report") for button in app.button)
    assert app.get("plotly_chart")  # the page keeps what it was asked for


def test_a_report_is_offered_with_the_time_of_all_its_results(monkeypatch):
    doubted = DARTER.with_range("s2", 0.3, 0.5).set("simulation.replicates", 300)
    longest = vars(Assessment)["uncertainty"].work.seconds(assess(doubted).inputs)
    monkeypatch.setattr(offers, "UNASKED", 1e-6)
    app = press(opened("overview", doubted), "report.docx")
    (offer,) = (button.key for button in app.button if button.key.startswith("offer-report"))
    assert int(offer.split("-")[-1].split()[0]) >= 2 * longest - 5  # what to measure takes as long again
    assert longest > 4


def test_progress_within_a_part_never_goes_back():
    heard = []
    with progress.watching(lambda done, _: heard.append(done)), progress.within(0.5, 1):
        for done in (0.5, 0, 0.75):
            progress.report(done, "")
    assert heard == [0.5, 0.75, 0.75, 0.875]


def test_slow_work_gives_way_to_redraws_in_their_order(monkeypatch):
    monkeypatch.setattr(turns, "LONGEST_GAP", 60)
    monkeypatch.setattr(turns, "OVERRUN", 60)
    queue, order = turns.Turns(), []

    def redraw(name):
        with queue.turn():
            order.append(name)

    visitors = [threading.Thread(target=redraw, args=(name,)) for name in "ab"]
    with queue.turn():
        queue.end_first_turn()
        queue.give_way()  # nobody else is waiting
        for waiting, visitor in enumerate(visitors, 1):
            visitor.start()
            while len(queue._redraws) < waiting:
                time.sleep(0.001)
        queue.end_first_turn()
        queue.give_way()
        order.append("slow")
    assert order == ["a", "b", "slow"]


def test_slow_work_keeps_the_head_of_its_queue_for_a_while_and_then_goes_to_the_back(monkeypatch):
    for name, seconds in {
        "FIRST_TURN": 0,
        "LATER_TURN": 2**-30,
        "AT_THE_HEAD": 2**-29,
        "OVERRUN": 60,
    }.items():
        monkeypatch.setattr(turns, name, seconds)
    queue, order = turns.Turns(), []

    def search(name):
        with queue.turn():
            for _ in range(6):
                queue.give_way()
                order.append(name)
                while order == ["a"] and not queue._redraws:
                    time.sleep(0.001)

    visitors = [threading.Thread(target=search, args=(name,)) for name in "ab"]
    visitors[0].start()
    while not order:
        time.sleep(0.001)
    visitors[1].start()
    for visitor in visitors:
        visitor.join()
    assert "".join(order) == "aaabbbaaabbb"


def test_slow_work_that_is_no_longer_wanted_leaves_without_waiting_for_its_turn(monkeypatch):
    for name, seconds in {"FIRST_TURN": 0, "LONGEST_GAP": 600, "OVERRUN": 600}.items():
        monkeypatch.setattr(turns, name, seconds)
    queue, searching, moved_on = turns.Turns(), threading.Event(), threading.Event()

    def may_stop():
        if moved_on.is_set():
            raise InterruptedError

    def search():
        with suppress(InterruptedError), queue.turn():
            while True:
                queue.give_way(may_stop)
                searching.set()
                time.sleep(0.001)

    visitor = threading.Thread(target=search, daemon=True)
    visitor.start()
    assert searching.wait(60)
    with queue.turn():
        moved_on.set()
        visitor.join(60)
        assert not visitor.is_alive() and not queue._slow


def test_a_redraw_that_waits_for_workers_lets_others_by_and_returns_ahead_of_the_rest(monkeypatch):
    monkeypatch.setattr(turns, "OVERRUN", 60)
    queue, order, entered = turns.Turns(), [], threading.Event()

    def redraw(name):
        with queue.turn():
            entered.set()
            while name == "a" and len(queue._redraws) < 2:
                time.sleep(0.001)
            order.append(name)

    visitors = [threading.Thread(target=redraw, args=(name,)) for name in "ab"]
    with queue.turn():
        with queue.aside():
            visitors[0].start()
            assert entered.wait(60)
            visitors[1].start()
            while not queue._redraws:
                time.sleep(0.001)
        order.append("back")
    visitors[1].join()
    assert order == ["a", "back", "b"]


@pytest.mark.slow
def test_a_link_at_the_stated_limit_opens_when_it_arrives_in_packets(address):
    code = "".join(random.Random(1).choices("abcdefghijklmnopqrstuvwxyz", k=MAX_LINK_CHARACTERS))
    request = f"GET /?s={code} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode()
    with socket.create_connection(("127.0.0.1", urlsplit(address).port)) as link:
        link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        for start in range(0, len(request), 1_460):
            link.sendall(request[start : start + 1_460])
            time.sleep(0.01)
        assert link.recv(100).startswith(b"HTTP/1.1 200")


@pytest.mark.slow
def test_work_that_was_asked_for_can_be_stopped(page, address):
    many = DARTER.replace(populations=PLACES).set("simulation.replicates", 2_000)
    page.goto(f"{address}/?s={encode_link([many])}")
    page.get_by_role("button", name="Work it out").click()
    expect(page.get_by_role("progressbar").first).to_be_visible()
    expect(page.locator(".js-plotly-plot")).to_have_count(3)
    page.get_by_test_id("stMain").evaluate("main => main.scrollBy(0, 1000)")
    expect(page.get_by_role("button", name="Stop")).to_be_in_viewport()  # and it is the only one
    page.get_by_role("button", name="Stop").click()
    settled(page)
    expect(page.get_by_role("button", name="Work it out")).to_be_visible()
    expect(page.get_by_role("progressbar")).to_have_count(0)


def is_idle(process):
    return any(psutil.Process(process).cpu_percent(0.5) < 10 for _ in range(30))


@pytest.mark.slow
def test_a_long_report_shows_progress_holds_up_no_download_and_stops_when_its_visitor_leaves(
    browser, page, shiner
):
    with harness.server() as (address, process):
        other = harness.new_page(browser)
        other.goto(f"{address}/compare?s={encode_link([HEAVY['draws of populations']])}")
        other.get_by_role("tab", name="Report and share").click()
        other.get_by_role("button", name="Word document").click()
        for _ in range(4):  # each longer part is offered in turn
            expect(
                other.get_by_role("progressbar").or_(other.get_by_text("Work it out")).first
            ).to_be_visible()
            if other.get_by_role("progressbar").count():
                break
            other.get_by_role("button", name="Work it out").first.click()
            other.wait_for_timeout(1_000)

        page.goto(f"{address}/compare?s={encode_link([shiner.set('simulation.replicates', 300)])}")
        page.get_by_role("tab", name="Report and share").click()
        settled(page)
        with page.expect_download() as download:
            page.get_by_role("button", name="Download the scenario").first.click()
        assert load_scenario(download.value.path()).name == shiner.name
        with page.expect_download() as download:
            page.get_by_role("button", name="Word document").click()
        assert shiner.name in docx.Document(download.value.path()).paragraphs[0].text

        expect(other.get_by_text("Making the report")).to_be_visible()
        other.set_viewport_size({"width": 1000, "height": 400})
        other.get_by_test_id("stMain").evaluate("main => main.scrollBy(0, 1000)")
        expect(other.get_by_role("progressbar")).to_be_in_viewport()
        expect(other.get_by_role("button", name="Stop")).to_be_in_viewport()
        other.context.close()
        assert is_idle(process)
