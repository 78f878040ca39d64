"""The report in a browser, and users' text in everything that is written."""

import csv
import shutil
from pathlib import Path
from xml.etree import ElementTree

import docx
import pandas as pd
import pytest
from playwright.sync_api import sync_playwright

from sealamprey.headlines import words
from sealamprey.pipeline.provenance.records import Records
from sealamprey.report.results_table import rows_shown
from sealamprey.results.catalog import RESULTS

MARKUP = "<img src=x onerror=\"document.title='hit'\">"
NAMES = ["=1+1", r"$\frac$ & $x$", MARKUP, "_first"]


@pytest.fixture
def open_page():
    """Opens a file offline, and fails on any request for more or any error."""
    if not (chromium := shutil.which("chromium")):
        pytest.skip("the report is tested in Chromium, which is not installed")
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-gpu"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=quiet)
        page, trouble = browser.new_context(offline=True).new_page(), []
        page.on("console", lambda message: trouble.append(message.text))
        page.on("request", lambda sent: sent.is_navigation_request() or trouble.append(sent.url))

        def open_file(path):
            page.goto(path.as_uri())
            return page

        yield open_file
        browser.close()
    assert not [entry for entry in trouble if not entry.startswith("data:")]


def test_the_report_shows_the_main_results_and_links_to_all_the_rest(example, open_page):
    page, files = open_page(example / "results/report.html"), example.hashes()
    addresses = page.evaluate("[...document.querySelectorAll('main a')].map(a => a.href)")
    linked = {path for path in files if (example / path).as_uri() in addresses}
    assert len(linked) == len(set(addresses))  # No link is dead.
    records = Records(example / "results").outputs()
    drawn = {path for path in files if path.endswith(".png") and records[path].description}
    tables = {path for path in files if "/tables/" in path and "headlines" not in path}
    assert tables | drawn <= linked
    assert not {path for path in linked if path.endswith(".png")} - drawn

    traced = {text.split()[0] for text in page.locator("pre").all_text_contents()}
    main = {p for p in tables if RESULTS[Path(p).stem].main}
    assert traced & tables <= main
    assert len(traced & tables) > 0.8 * len(main)  # One without a row to show is only named.
    images = page.evaluate("[...document.images].map(image => [image.naturalWidth, image.alt])")
    assert sorted(alt for _, alt in images) == sorted(
        records[p].description for p in traced & drawn
    )
    assert 20 < len(images) < len(drawn) / 2
    assert all(width > 500 for width, _ in images)
    captions = " ".join(page.locator("figcaption").all_text_contents())
    assert not [alt for _, alt in images if alt in captions]
    methods = page.locator("p.method").all_text_contents()
    assert all(len(text.partition("Source:")[0].split()) > 10 for text in methods)
    targets = "[...document.querySelectorAll('nav a')].map(a => document.querySelector(a.hash))"
    assert page.evaluate(f"{targets}.map(heading => heading.textContent)") == (
        page.locator("main h2, main h3").all_text_contents()
    )
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_the_report_opens_with_the_headlines(example, open_page):
    page = open_page(example / "results/report.html")
    summary = page.locator("main").inner_text().partition("Intervals are 95%")[0]
    plan = example.table("st_marys", "treatment_plan").query("treat")
    assert f"Treat plots {words.listed(plan['plot'])}, for $" in summary
    index = example.table("huron_simulated", "adult_index").query("method == 'recommended'")
    assert f"Adult Index\t{words.amount(index.iloc[-1])}\t" in summary
    assert "To check. 2012, larvae that the plan should kill. Recent treatments were" in summary
    assert summary.index("Cheboygan River") < summary.index("A lake like Huron (simulated)")


def test_the_word_report_is_the_same_document_with_a_table_of_contents(example, open_page):
    document = docx.Document(example / "results/report.docx")
    page = open_page(example / "results/report.html")
    styled = [(paragraph.style.name, paragraph.text) for paragraph in document.paragraphs]
    headings = [text for style, text in styled if style in ("Heading 1", "Heading 2")]
    assert headings == page.locator("main h2, main h3").all_text_contents()
    assert headings == [text for style, text in styled if style.startswith("toc")]
    assert (headings[0], headings[-1]) == ("Summary", "Validation")
    assert '<w:instrText>TOC \\o "1-2"' in document.element.xml
    cells = [cell.text for table in document.tables for row in table.rows for cell in row.cells]
    assert cells == page.locator("th, td").all_text_contents()
    described = [shape._inline.docPr.get("descr") for shape in document.inline_shapes]
    assert described == page.evaluate("[...document.images].map(image => image.alt)")
    assert max(sum(c.width.inches for c in t.columns) for t in document.tables) < 7.01


def test_no_lake_is_cut_from_a_table_for_another():
    lakes = ["Erie", "Huron", "Michigan", "Ontario", "Superior"]
    rows = [
        (k, str(s), y, "recommended", 1) for k in lakes for s in range(20) for y in (2020, 2021)
    ]
    runs = pd.DataFrame(rows, columns=["lake", "stream", "year", "method", "estimate"])
    runs = runs.query("not (lake == 'Superior' and year == 2021)")
    shown = rows_shown(RESULTS["stream_runs"], runs)
    assert shown.groupby(["lake", "year"], sort=False).size().to_dict() == {
        ("Superior", 2020): 12,
        **{(lake, 2021): 12 for lake in ("Michigan", "Huron", "Erie", "Ontario")},
    }


def test_the_report_declares_only_columns_and_figures_that_exist(example):
    figures = {path.stem for path in example.folder.glob("results/*/figures/*.png")}
    for result in (result for result in RESULTS.values() if result.main):
        assert set(result.main.columns or ()) <= set(result.columns)
        assert set(result.main.figures or ()) <= figures


def test_simulated_results_say_so_and_real_ones_do_not(example):
    for study, simulated in (
        ("huron_simulated", True),
        ("river_simulated", True),
        ("migration_simulated", True),
        ("streams_simulated", True),
        ("st_marys", False),
        ("cheboygan", False),
        ("cayuga", False),
    ):
        folder = example / "results" / study
        for path in [*folder.glob("tables/*"), *folder.glob("figures/*.csv")]:
            assert path.read_text().split("\n")[0].endswith(",simulated") == simulated, path
        for path in folder.glob("figures/*.svg"):
            assert ("Simulated data: " in path.read_text()) == simulated, path
        assert ("comes from simulated data" in (folder / "report.html").read_text()) == simulated


def test_users_text_stays_text_in_tables_figures_and_the_report(empty, small_original, open_page):
    with (empty / "runs.csv").open("w", newline="") as file:
        header = ["stream", "year", "catch", "estimate", "cv_percent"]
        csv.writer(file).writerows([header, *([name, 2000, 5, 10, 10] for name in NAMES)])
    study = {"source": MARKUP, "inputs": {"stream_estimates": "runs.csv"}}
    empty.own_process = True  # Snakemake cannot run inside the browser's event loop.
    empty.configure(studies={"mine": study})("run")

    assert set(empty.table("mine", "stream_runs")["stream"]) == {"'=1+1", *NAMES[1:]}
    labels = set(
        ElementTree.parse(empty / "results/mine/figures/stream_runs.svg").getroot().itertext()
    )
    assert labels >= set(NAMES)
    page = open_page(empty / "results/report.html")
    assert page.title() == "Sea lamprey assessment"
    assert set(page.locator("td").all_text_contents()) >= set(NAMES)
    assert page.get_by_text(f"Data: {MARKUP}").count() == 1
    tables = docx.Document(empty / "results/report.docx").tables
    assert {cell.text for cell in tables[1].column_cells(0)} >= set(NAMES)
