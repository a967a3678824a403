"""The HTML report in headless Chromium, driven over a pipe by its DevTools protocol."""

import json
import os
import select
import shutil
import subprocess
from contextlib import contextmanager
from dataclasses import replace

import pytest

from tests.reports.test_html import ERRATUM, HOSTILE, rendered, sample

CHROMIUM = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--remote-debugging-pipe",
]
KEYS = {"Tab": 9, "Enter": 13, "ArrowRight": 39}
PATIENCE = 60

pytestmark = pytest.mark.skipif(
    not CHROMIUM or os.name != "posix",
    reason="No browser was found. Install chromium to test the HTML report in one.",
)


class Browser:
    def __init__(self, process, folder):
        self.process, self.folder = process, folder
        self.unread, self.calls, self.events, self.session = b"", 0, [], {}
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)
        self.call("Page.enable")
        self.call("Network.enable")

    def receive(self):
        while b"\0" not in self.unread:
            assert select.select([self.process.stdout], [], [], PATIENCE)[0], "Chromium is silent"
            data = self.process.stdout.read(1 << 20)
            assert data, "Chromium has stopped"
            self.unread += data
        message, self.unread = self.unread.split(b"\0", 1)
        self.events.append(json.loads(message))
        return self.events[-1]

    def call(self, method, **params):
        self.calls += 1
        request = {"id": self.calls, "method": method, "params": params, **self.session}
        self.process.stdin.write(json.dumps(request).encode() + b"\0")
        while (reply := self.receive()).get("id") != self.calls:
            pass
        assert "result" in reply, reply
        return reply["result"]

    def heard(self, method):
        return [event["params"] for event in self.events if event.get("method") == method]

    def open(self, markup, width=1200, media="screen", scheme="light"):
        file = self.folder / f"report-{self.calls}.html"
        file.write_text(markup, "utf-8")
        size = {"width": width, "height": 900, "deviceScaleFactor": 1, "mobile": False}
        self.call("Emulation.setDeviceMetricsOverride", **size)
        features = [{"name": "prefers-color-scheme", "value": scheme}]
        self.call("Emulation.setEmulatedMedia", media=media, features=features)
        self.events.clear()
        self.call("Page.navigate", url=file.as_uri())
        while not self.heard("Page.loadEventFired"):
            self.receive()

    def run(self, script):
        answer = self.call("Runtime.evaluate", expression=script, returnByValue=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def each(self, selector, expression="e.innerText.trim()"):
        """`expression` for each element `e` that matches and is displayed."""
        found = f"[...document.querySelectorAll({json.dumps(selector)})]"
        return self.run(f"{found}.filter(e => e.checkVisibility()).map(e => {expression})")

    def click(self, selector):
        assert len(self.each(selector, "e.click()")) == 1

    def press(self, key):
        for kind in ("keyDown", "keyUp"):
            self.call("Input.dispatchKeyEvent", type=kind, key=key, windowsVirtualKeyCode=KEYS[key])


@contextmanager
def launched(folder):
    flags = [*FLAGS, f"--user-data-dir={folder / 'profile'}"] + ["--no-sandbox"] * (
        os.geteuid() == 0
    )
    # Chromium reads the protocol from descriptor 3 and writes it to 4. It quits when 3 closes.
    command = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh", CHROMIUM, *flags]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
    with subprocess.Popen(command, **pipes) as process:
        try:
            yield Browser(process, folder)
        finally:
            process.stdin.close()
            try:
                process.wait(10)
            except subprocess.TimeoutExpired:
                process.kill()


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    with launched(tmp_path_factory.mktemp("browser")) as running:
        yield running


def lots(browser):
    """The printed Q of each row on show."""
    return browser.each("td:nth-child(4) .printed")


@pytest.mark.parametrize(
    ("choice", "rows", "tables", "evidence"),
    [
        (
            "match",
            [f"{n}.0" for n in (100, 110, 120, 310, 140)] + ["154.2", "160.0", "130.0", "170.0"],
            3,
            1,
        ),
        ("last-digit", ["110.0"], 1, 0),
        ("loose-search", ["120.0"], 1, 1),
        ("misprint", ["310.0"], 1, 1),
        ("unexplained", ["140.0"], 1, 1),
        ("mismatch", ["154.2", "160.0"], 1, 2),
        ("departures", ["100.0", "110.0", "120.0", "310.0", "140.0", "154.2", "160.0"], 1, 5),
    ],
)
def test_the_filter_keeps_only_the_rows_tables_and_evidence_of_a_verdict(
    browser, choice, rows, tables, evidence
):
    browser.open(rendered(sample()))
    browser.click(f"#show-{choice}")
    assert lots(browser) == rows
    assert len(browser.each("table")) == tables
    assert len(browser.each(".evidence .part")) == evidence
    assert len(browser.each(".notice")) == 1
    assert len(browser.each("#conclusions article")) == 2
    browser.click("#show-all")
    assert len(lots(browser)) == 9
    assert not browser.each(".notice")


def test_a_match_shows_its_computed_value_on_request(browser):
    browser.open(rendered(sample()))
    assert len(browser.each(".computed")) == 6
    browser.click("#show-computed")
    assert len(browser.each(".computed")) == 18


def test_the_keyboard_works_the_filter_and_reaches_the_evidence(browser):
    def tab_to(selector):
        for _ in range(30):
            browser.press("Tab")
            if browser.each(f"{selector}:focus"):
                return
        pytest.fail(f"Tab never reaches {selector}")

    browser.open(rendered(sample()))
    tab_to("#show-all")
    browser.press("ArrowRight")
    assert len(lots(browser)) == 7
    tab_to("td.misprint a")
    browser.press("Enter")
    assert "Table 2 prints 130.0" in browser.each(":target")[0]


def test_each_verdict_has_a_sign_of_its_own(browser):
    browser.open(rendered(sample()))
    signs = browser.each("td:nth-child(4) .printed", "getComputedStyle(e, '::after').content")
    assert len(set(signs[:6])) == 6


def test_hostile_text_is_shown_and_nothing_is_run_or_fetched(browser):
    browser.open(rendered(sample(HOSTILE), HOSTILE))
    assert browser.run("document.querySelectorAll('script, img').length") == 0
    assert "<script>alert(1)</script>" in browser.each("h3")[0]
    assert len(browser.heard("Network.requestWillBeSent")) == 1


@pytest.mark.parametrize("text", ["", "x" * 150])
def test_a_phone_scrolls_tables_sideways_but_never_the_page(browser, text):
    browser.open(rendered(sample(text)), width=320)
    assert browser.run("document.documentElement.scrollWidth") <= 320


def test_print_keeps_the_evidence_and_drops_the_controls(browser):
    run = sample()
    browser.open(rendered(run), media="print")
    text = browser.run("document.body.innerText")
    for cell in run.cells:
        assert cell.note in text
        assert cell.verdict == "match" or cell.computed_text in text
    assert ERRATUM in text
    assert not browser.each("input")


def test_print_shrinks_a_wide_table_to_the_page(browser):
    run = sample()
    table, extra = run.tables[0], 9
    columns = (*table.columns, *(f"q{n}" for n in range(extra)))
    rows = tuple((*row, *["12,345.6789"] * extra) for row in table.rows)
    paper = replace(run.papers[0], tables=(replace(table, columns=columns, rows=rows),))
    a4_between_margins = 688
    browser.open(rendered(replace(run, papers=(paper,))), a4_between_margins, "print")
    assert browser.each("table", "e.getBoundingClientRect().right")[0] <= a4_between_margins
