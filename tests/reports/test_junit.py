"""The JUnit report, read back by an XML parser."""

import io
from dataclasses import replace
from xml.etree import ElementTree

from invsolve.reports.junit import write_junit
from tests.reports.test_html import ERRATUM, HOSTILE, sample


def parsed(run, encoding="utf-8"):
    stream = io.TextIOWrapper(io.BytesIO(), encoding)
    write_junit(run, stream)
    stream.flush()
    return ElementTree.fromstring(stream.buffer.getvalue())


def test_a_suite_for_each_paper_and_a_case_for_each_table():
    root = parsed(sample())
    cases = [
        (case.get("classname"), case.get("name"), len(case.findall("failure")))
        for case in root.iter("testcase")
    ]
    assert cases == [("Eroğlu", "table 1", 1), ("Eroğlu", "table 2", 0), ("clean", "table 3", 0)]
    counts = [(element.get("tests"), element.get("failures")) for element in (root, *root)]
    assert counts == [("3", "1"), ("2", "1"), ("1", "0")]
    assert "Model error: Eq. 4 loses a 2." in root.find("testsuite/system-out").text


def test_the_message_names_the_failing_cells_and_the_body_explains_them():
    failure = parsed(sample()).find(".//failure")
    assert failure.get("message") == (
        "2 cells failed: row 6, column Q: mismatch, printed 154.2, computed 145.22; "
        "row 7, column Q: mismatch, printed 160.0, computed nothing"
    )
    for words in ("It is 90 units off.", "Hint: Two digits are swapped.", ERRATUM):
        assert words in failure.text


def test_a_strict_run_also_fails_on_excused_cells():
    message = parsed(sample(strict=True)).find(".//failure").get("message")
    assert message.startswith("5 cells failed: row 3, column Q: loose-search")


def test_a_long_message_is_cut_but_the_body_is_whole():
    run = sample()
    table = run.tables[0]
    cells = tuple(replace(table.failures[0], row=row) for row in range(1, 131))
    paper = replace(run.papers[0], tables=(replace(table, cells=cells),))
    failure = parsed(replace(run, papers=(paper,))).find(".//failure")
    assert failure.get("message").endswith("; and 30 more")
    assert "row 130, column Q" in failure.text


def test_any_text_on_any_stream_gives_the_same_well_formed_tree():
    root = parsed(sample(HOSTILE + "\ud800"), "cp1252")
    assert [e.tag for e in root.iter()] == [e.tag for e in parsed(sample()).iter()]
    assert root.find("testsuite").get("name").startswith("Eroğlu\"'></td>")
