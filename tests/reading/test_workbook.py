"""xlsx workbooks."""

import datetime
import io

import openpyxl

from netbrace.reading import limits
from tests.reading.files import links, read, refusal, warned, workbook

LINKS = [["Quotes"], [], [None, "From", "To", "Cost"], [None, 7, "007", 1.234], [None, "007", "b", "2,5"]]
SITES = [["Name", "X", "Y"], [7, 0, 0], ["007", 3, 4], ["b", 3, 0]]


def test_numbers_stay_numbers_and_names_stay_text():
    assert links(read(workbook(Links=LINKS))) == [("7", "007", 1.234), ("007", "b", 2.5)]


def test_a_number_shown_with_leading_zeros_is_that_name():
    book = openpyxl.load_workbook(io.BytesIO(workbook(Links=[["from", "to"], [7, 7]])))
    book.active["A2"].number_format = "000"
    book.save(stream := io.BytesIO())
    assert read(stream.getvalue()).sites == ("007", "7")


def test_the_sheets_of_links_and_of_sites_are_read_together():
    topology = read(workbook(Notes=[["Read me"]], Sites=SITES, Links=LINKS))
    assert topology.coordinates.tolist() == [[0, 0], [3, 4], [3, 0]]
    assert len(topology.cost) == 2


def test_the_choice_between_sheets_is_the_users():
    content = workbook(North=LINKS, South=[["from", "to", "cost"], ["p", "q", 9]])
    assert "--sheet" in refusal(content)
    assert links(read(content, sheet="south")) == links(read(content, sheet="2")) == [("p", "q", 9)]
    assert "there are 'North', 'South'" in refusal(content, sheet="East")


def test_a_sheet_that_is_not_read_is_named():
    content = workbook(Links=LINKS, Needs=[["from", "to", "k"], ["7", "b", 2]])
    assert "not 'Needs'" in warned(read(content))


def test_faults_name_the_sheet_and_row():
    content = workbook(Links=[*LINKS, [None, "b", "c", datetime.date(2026, 5, 1)]])
    assert "sheet 'Links', row 6: '2026-05-01" in refusal(content)
    assert "not a readable archive or workbook" in refusal(content[:-40])


def test_the_unpacked_size_is_limited(monkeypatch):
    content = workbook(Links=LINKS)
    monkeypatch.setattr(limits, "BYTES", len(content))
    assert "unpacked bytes are over the limit" in refusal(content)


def test_a_formula_that_was_never_computed_is_no_empty_cell():
    message = refusal(workbook(Links=[["from", "to", "cost"], ["a", "b", "=2*3"]]))
    assert "row 2: '=2*3' in 'cost' is not a number; a spreadsheet program" in message
