"""The briefing, the workbook, and a year from start to diff."""

import datetime
import io
import json
import re
import shutil
from types import SimpleNamespace

import docx
import openpyxl
import pandas as pd
import pytest
from docx.enum.text import WD_ALIGN_PARAGRAPH
from support import Assessment, adult_index_files, public

from sealamprey.headlines import words
from sealamprey.report.blocks import Document
from sealamprey.report.notes import from_markdown
from sealamprey.report.word import as_word


def text_of(path):
    document = docx.Document(path)
    cells = (cell.text for table in document.tables for row in table.rows for cell in row.cells)
    return "\n".join([*(paragraph.text for paragraph in document.paragraphs), *cells])


@pytest.mark.parametrize(
    ("values", "said"),
    [
        ((14743.8, 14226.7, 15261), "14,700 (14,200 to 15,300)"),
        ((714953, 346368, 1083539), "710,000 (350,000 to 1.08\u00a0million)"),
        ((1436671, 819179, 2519616), "1.4\u00a0million (800,000 to 2.5\u00a0million)"),
        ((8.33, 5.81, 10.84), "8.3 (5.8 to 10.8)"),
        ((3889, 12, 52415), "3,900 (10 to 52,400)"),
        ((0, 0, 1.6), "0 (0 to 2)"),
        ((23968, float("nan"), float("nan")), "24,000"),
    ],
)
def test_an_estimate_is_rounded_as_its_interval_warrants(values, said):
    assert (
        words.amount(
            SimpleNamespace(**dict(zip(("estimate", "lower", "upper"), values, strict=True)))
        )
        == said
    )


def test_notes_keep_their_inner_lists_and_their_columns_of_numbers():
    notes = "- Huron\n  - Echo\n- Erie\n\n| Stream | Run |\n|---|--:|\n| Echo | 1,487 |\n"
    document = docx.Document(io.BytesIO(as_word(Document("Title", "", from_markdown(notes, 2)))))
    styles = {paragraph.text: paragraph.style.name for paragraph in document.paragraphs}
    assert [styles[name] for name in ("Huron", "Echo", "Erie")] == [
        "List Bullet",
        "List Bullet 2",
        "List Bullet",
    ]
    cells = document.tables[0].rows[1].cells
    assert [cell.paragraphs[0].style.paragraph_format.alignment for cell in cells] == [
        None,
        WD_ALIGN_PARAGRAPH.RIGHT,
    ]


def test_the_briefing_has_real_studies_first_in_plain_words(example):
    document = docx.Document(example / "results/briefing.docx")
    text = text_of(example / "results/briefing.docx")
    assert not re.findall(r"\w+_\w+|\.csv|\d{1,3},\d{3},\d{3}|\bnan\b", text)
    chapters = [p.text for p in document.paragraphs if p.style.name == "Heading 1"]
    assert chapters[:3] == ["At a glance", "St. Marys River", "Cheboygan River"]
    assert all(title.endswith("(simulated)") for title in chapters[3:])
    plan = example.table("st_marys", "treatment_plan").query("treat").sort_values("rank")
    assert f"plots {words.listed(plan['plot'])}." in text
    assert not re.findall(r"default|warning|setting|[Tt]able of|Check ", text)
    assert "Recent treatments were not recorded" in text
    totals = example.table("river_simulated", "river_abundance").query("method == 'recommended'")
    assert f"is {words.amount(totals.iloc[-1])} larvae" in text
    assert "19 pairs of stock and offspring, from the years 1993 to 2011" in text
    body = document.element.xml
    assert body.count("SEQ Figure") == len(document.inline_shapes) > 4
    assert body.count("<w:cantSplit") == body.count("<w:tr>") > 0
    page = (example / "results/briefing.html").read_text(encoding="utf-8")
    assert page.count("<figure>") == len(document.inline_shapes)


def test_the_workbook_has_every_table_with_typed_cells(example):
    sheets = pd.read_excel(
        example / "results/st_marys/tables.xlsx", None, dtype={"plot": str}, engine="openpyxl"
    )
    names = {path.stem for path in (example / "results/st_marys/tables").iterdir()}
    assert set(sheets) == {"contents", "columns", "statuses", *names}
    assert set(sheets["contents"]["sheet"]) == names
    plan = example.table("st_marys", "treatment_plan")
    pd.testing.assert_frame_equal(sheets["treatment_plan"], plan, check_dtype=False)
    book = openpyxl.load_workbook(
        example / "results/migration_simulated/tables.xlsx", read_only=True
    )
    first = {sheet.title: next(sheet.iter_rows(min_row=2, values_only=True), ()) for sheet in book}
    assert any(isinstance(cell, datetime.datetime) for cell in first["arrivals"])
    texts = [cell for row in first.values() for cell in row if isinstance(cell, str)]
    assert not [text for text in texts if re.match(r"\d{4}-\d\d-\d\d", text)]


HOSTILE = '<script>document.title="hit"</script> & =1+1 {{ 7*7 }}'
NOTES = f"# Spring\n\nIt was **cold**. {HOSTILE}\x01\n\n"
NOTES += "![map](http://127.0.0.1/m.png) [see](javascript:go())\n"


def test_notes_titles_names_and_reasons_stay_text(empty, small_original):
    empty.write(
        "runs.csv",
        "stream,year,catch,estimate,cv_percent\n=1+1,2000,9,50,10\nRivière,2000,9,40,10\n",
    )
    empty.write("notes/mine.md", NOTES)
    correction = {
        "table": "stream_estimates",
        "where": {"stream": "=1+1"},
        "set": {"catch": 8},
        "reason": HOSTILE,
    }
    study = {"title": HOSTILE, "notes": "notes/mine.md", "corrections": [correction]}
    studies = {"mine": study | {"inputs": {"stream_estimates": "runs.csv"}}}
    empty.configure(title=HOSTILE, notes="notes/mine.md", studies=studies)("run")
    for name in ("briefing", "report"):
        page = (empty / f"results/{name}.html").read_text(encoding="utf-8")
        assert "<script>document" not in page
        assert not re.search(r'(src|href)="(http|javascript)', page)
        assert page.count("<b>cold</b>") == 2
        assert text_of(empty / f"results/{name}.docx").count(HOSTILE) >= 5
    cells = openpyxl.load_workbook(empty / "results/mine/tables.xlsx")["stream_runs"]["B"][1:]
    assert {(cell.value, cell.data_type) for cell in cells} == {("=1+1", "s"), ("Rivière", "s")}
    assert HOSTILE in empty("trace", "results/mine/tables/stream_runs.csv").said

    empty.write("notes/mine.md", "Changed.")
    assert empty("run").steps == {
        "mine: study_report",
        "mine: study_briefing",
        "briefing",
        "report",
    }
    empty("export", "all.zip")
    shutil.unpack_archive(empty / "all.zip", empty / "unpacked")
    Assessment(empty / "unpacked")("verify")
    (empty / "notes/mine.md").unlink()
    assert "notes/mine.md: there is no such file" in empty("run", expect=2).said


def test_a_lake_without_the_latest_year_shows_no_old_change_as_new(empty):
    rows = [(1, 2013, 100), (1, 2014, 200), (2, 2013, 100), (2, 2014, 100), (2, 2015, 50)]
    record = "".join(
        f"{lake},{year},{index},{index - 9},{index + 9}\n" for lake, year, index in rows
    )
    empty.write("lakes.csv", "lake,year,index,ilo,ihi\n" + record)
    empty.study("lakes", index_history="lakes.csv")("run", "results/briefing.html")
    said = "Since 2014, adults are down 50% in Michigan. There is no index of 2015 for Superior."
    assert said in text_of(empty / "results/briefing.docx")


def test_the_briefing_gives_the_interval_that_a_predicted_run_calls_for(empty):
    empty.study("lakes", stream_estimates=adult_index_files())
    cheboygan = {"table": "stream_estimates", "where": {"stream": "3.027", "year": 2015}}
    correction = cheboygan | {"exclude": True, "reason": "The trap washed out"}
    empty.edit("config.yaml", "settings: {}", f"corrections: [{json.dumps(correction)}]")
    empty("run", "results/briefing.html")
    text = text_of(empty / "results/briefing.docx")
    assert re.search(r"The Adult Index of 2015 is 3\d,000 \(18,000 to 82,000\)", text)
    assert "the run was predicted for Cheboygan" in text


def test_a_review_is_remembered_beside_the_configuration(empty):
    empty.write("runs.csv", "stream,year,catch,estimate,cv_percent\nA,2000,90,50,10\n")
    review = {"table": "stream_estimates", "reviewed": True, "reason": "Known"}
    study = {"inputs": {"stream_estimates": "runs.csv"}, "corrections": [review]}
    assert "1 warning has been reviewed" in empty.configure(studies={"mine": study})("check").said
    empty.edit("runs.csv", "90", "95")
    assert "not the problem that was reviewed" in empty("check").said
    review["where"] = {"trapcatch": 1}
    assert (
        "has no column 'trapcatch'"
        in empty.configure(studies={"mine": study})("check", expect=2).said
    )


def test_from_a_folder_of_files_to_what_changed_in_a_year(empty):
    history, new_year = adult_index_files()
    (empty / "files").mkdir()
    for path in (history, public("adult_index", "AdultLakeThru2014.csv")):
        shutil.copy(path, empty / "files")
    shutil.copy(history, empty / "files/AdultStreamThru2013.csv")
    empty.write("files/budget.csv", "year,salaries\n2020,1\n")
    shutil.copy(new_year, empty / "files/AdultStream2015_old.csv")
    empty.write("files/pairs.csv", "stock,recruits\n1,2\n")
    said = empty("init", ".", "--from", "files").said
    assert "AdultStream2015_old.csv: its name or folder marks it" in said
    assert "Study streams\n  stock_recruit: pairs.csv" in said
    assert "Not placed: budget.csv" in said
    assert "AdultStreamThru2014.csv is a later history" in said
    empty.edit("config.yaml", "  streams:\n    inputs:\n      stock_recruit: files/pairs.csv\n", "")
    empty("run", "results/lakes/tables/lake_status.csv")
    shutil.copytree(empty / "results", empty / "last year")

    empty.edit(
        "config.yaml",
        "files/AdultStreamThru2014.csv",
        f"[files/AdultStreamThru2014.csv, {new_year}]",
    )
    empty("run", "results/briefing.html")
    lines = empty("diff", "last year", "results").said.splitlines()
    assert lines[0].startswith("lakes: Lake Superior, 2015, Adult Index: 5,100 (2,800 to 22,400).")
    assert lines[1].startswith(
        "lakes: Lake Michigan, 2015, Adult Index: 14,700 (13,400 to 16,700)."
    )
    assert lines[1].endswith(
        "in 2014: -39.8%. It went from above its target to meeting its target."
    )
    assert lines[3] == "lakes: New year: 2015."
    assert "lakes: None of the Commission's figures has moved." in lines[:7]
    assert any(re.search(r"stream 1\.0\d\d.* \([A-Z][a-z]+\)", line) for line in lines)
    assert "New rows can move old estimates, where a method is fitted to all years." in lines
    assert any(line.endswith("→ 14695 (year 2014 → 2015)") for line in lines)
    text = text_of(empty / "results/briefing.docx")
    assert "Michigan now meets its target" in text
    assert "The Adult Index of 2015 is 5,100 (2,800 to 22,400), anywhere from down" in text
    assert "anywhere from down 89% to down 6%" in text  # With the error of 2014 too.
    assert "do not say how many fish were marked" in text
    assert "The Commission's method gives 14,700: it fills a missing run" in text
    assert not re.search(r"1\.0\d\d", text)

    empty.edit("files/AdultLakeThru2014.csv", "45753.786", "45000")
    empty("run", "results/lakes/tables/lake_status.csv")
    said = empty("diff", "last year", "results").said
    assert "1 moved: Lake Huron, 2014, Adult Index: 45,754 → 45,000." in said


def test_a_lake_that_lacks_an_index_stream_is_still_judged(empty):
    rows = [
        f"{s},{year},900,{run},25"
        for year in range(2020, 2027)
        for s, run in (("A", 3000), ("B", 2500))
    ]
    empty.write("runs.csv", "\n".join(["stream,year,catch,estimate,cv_percent", *rows[:-1]]))
    lakes = {"Practice": {"streams": ["A", "B"], "target": 4000}}
    empty.study("lake", {"adult_index": {"lakes": lakes}}, stream_estimates="runs.csv")
    empty("run", "results/briefing.docx")
    text = text_of(empty / "results/briefing.docx")
    assert "the lake is above its target" in text
    assert "The Commission's method gives no index of 2026" in text
    best = empty.table("lake", "adult_status").query("method == 'recommended'").iloc[0]
    assert f"The Adult Index of 2026 is {words.amount(best)}" in text


def test_the_briefing_says_where_the_best_estimate_gives_the_other_verdict(empty):
    """Trap C has no estimate of late, and its catch has trebled, which the Commission ignores."""
    rows = [f"{s},{y},400,{1000 + 10 * (y % 3)},10" for s in "ABC" for y in range(2010, 2027)]
    rows[-3:] = [f"C,{year},1600,," for year in (2024, 2025, 2026)]
    empty.write("runs.csv", "\n".join(["stream,year,catch,estimate,cv_percent", *rows]))
    lakes = {"Practice": {"streams": list("ABC"), "target": 3300}}
    empty.study("lake", {"adult_index": {"lakes": lakes}}, stream_estimates="runs.csv")
    empty("run", "results/briefing.docx")
    text = text_of(empty / "results/briefing.docx")
    assert "the lake meets its target. That is by the Commission's index" in text
    assert "by the best estimate, the lake is above its target" in text
    assert "it fills a missing run from the other streams, and ignores any catch" in text


def test_a_change_carries_the_errors_of_both_years_and_a_short_mean_says_so(empty):
    rows = "1,2014,100,80,125\n1,2015,90,72,112\n2,2014,100,90,111\n2,2015,50,20,200\n"
    empty.write("lakes.csv", "lake,year,index,ilo,ihi\n" + rows)
    empty.study("lakes", index_history="lakes.csv")("run", "results/briefing.html")
    text = text_of(empty / "results/briefing.docx")
    assert "down 10% (within the error) in Superior" in text
    assert "anywhere from down 80% to up 102% in Michigan" in text
    assert "95 (two years only)" in text
    assert "Points are the Commission's figures" in text
