"""Workbooks: xlsx, xls and ods."""

import datetime
import io
import re
import zipfile
from pathlib import Path

import openpyxl
import pytest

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


def edited(rows, *merged, **cells):
    book = openpyxl.load_workbook(io.BytesIO(workbook(Links=rows)))
    for span in merged:
        book.active.merge_cells(span)
    for place, value in cells.items():
        book.active[place] = value
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def zipped(parts):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return stream.getvalue()


PLAN = [["From", "To", "Cost", "Status"], ["a", "b", 1, "existing"], [None, "c", 2], ["b", "c", 3]]


def test_a_merged_cell_holds_for_each_of_its_rows():
    topology = read(edited([["Plan"], PLAN[0], [], *PLAN[1:]], "A1:D1", "A2:A3", "B2:B3", "A4:A5", "D4:D5"))
    assert links(topology) == [("a", "b", 1), ("a", "c", 2), ("b", "c", 3)]
    assert topology.existing.tolist() == [True, True, False]


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"A3": "#REF!"}, "row 3: the link has no site under 'From', but '#REF!'"),
        ({"A3": "a", "D4": "#N/A"}, "row 4: '#N/A' in 'Status'"),
        ({"A3": "=LOWER(A2)"}, "=LOWER(A2)"),
        ({"A3": "=A3"}, "=A3"),
        ({"XFD1048576": 1}, "over the limit"),
    ],
)
def test_a_failed_formula_is_no_value(cells, message):
    assert message in refusal(edited(PLAN, **cells))


def test_a_reference_is_followed_and_escaped_text_is_decoded():
    assert read(edited(PLAN, A3="=$A$2", B4="c_x000D_")).sites == ("a", "b", "c")


def test_formulas_that_were_all_saved_as_zero_are_not_free_links():
    with zipfile.ZipFile(io.BytesIO(edited(PLAN, A3="a", C3="=1+1"))) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    for value, saved in ((b"0", False), (b"2", True)):
        sheet = re.sub(rb"</f><v ?/?>(</v>)?", b"</f><v>%b</v>" % value, parts["xl/worksheets/sheet1.xml"])
        content = zipped(parts | {"xl/worksheets/sheet1.xml": sheet})
        assert read(content).cost[1] == 2 if saved else "'=1+1' in 'Cost'" in refusal(content)


def test_an_xls_workbook():
    content = Path(__file__).with_name("plan.xls").read_bytes()
    assert links(read(content, sheet="Links")) == [
        ("Ash", "Birch", 4),
        ("Ash", "Cedar", 2.5),
        ("Birch", "Cedar", 7),
    ]
    assert "row 4: '#N/A' in 'Status'" in refusal(content, sheet="Failed")


def ods(last):
    def cell(text, more=""):
        return (
            f'<table:table-cell office:value-type="string" {more}><text:p>{text}</text:p></table:table-cell>'
        )

    rows = [
        cell("From") + cell("To") + cell("Status"),
        cell("a", 'table:number-rows-spanned="2"') + cell("b") + cell("built"),
        "<table:covered-table-cell/>" + cell("c") + cell(*last),
    ]
    body = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    sheet = f'<office:spreadsheet><table:table table:name="Links">{body}</table:table></office:spreadsheet>'
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f"<office:document-content>{sheet}</office:document-content>",
        }
    )


def test_an_ods_workbook():
    assert links(read(ods(["planned"]))) == [("a", "b", 1), ("a", "c", 1)]
    assert "row 3: '#N/A'" in refusal(ods(["#N/A", 'office:string-value="" calcext:value-type="error"']))


def test_repeats_in_an_ods_workbook_count_only_if_they_hold_values():
    def repeated(cell):
        with zipfile.ZipFile(io.BytesIO(ods(["planned"]))) as archive:
            files = {name: archive.read(name).decode() for name in archive.namelist()}
        cells = f'<table:table-cell table:number-columns-repeated="16000" {cell}/>'
        rows = f'<table:table-row table:number-rows-repeated="1000000">{cells}</table:table-row>'
        files["content.xml"] = files["content.xml"].replace("</table:table>", f"{rows}</table:table>")
        return zipped(files)

    assert len(read(repeated("")).cost) == 2
    assert "cells between A1" in refusal(repeated('office:value-type="float" office:value="1"'))
