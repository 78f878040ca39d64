"""The report in a browser, and users' text in everything that is written."""

import csv
import shutil
from xml.etree import ElementTree

import docx
import pytest
from playwright.sync_api import sync_playwright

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


def test_the_report_shows_every_figure_with_its_name_numbers_and_lineage(example, open_page):
    page = open_page(example / "results/report.html")
    figures = [path for path in example.hashes() if path.endswith(".png")]
    assert sorted(page.locator("figcaption code").all_text_contents()) == sorted(figures)
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 500)")
    assert page.get_by_text("The figure's numbers").count() == len(figures)
    traced = {text.split()[0] for text in page.locator("pre").all_text_contents()}
    assert traced >= {path for path in example.hashes() if "/tables/" in path} | set(figures)
    methods = page.locator("p.method").all_text_contents()
    assert len(methods) == page.locator("article:has(figure), article:has(.lineage)").count()
    assert all(len(text.partition("Source:")[0].split()) > 10 for text in methods)
    targets = "[...document.querySelectorAll('nav a')].map(a => document.querySelector(a.hash))"
    assert page.evaluate(f"{targets}.every(Boolean)")
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_the_report_opens_with_a_summary_and_its_tables_sort(example, open_page):
    assert (example / "results/report.html").stat().st_size < 15e6
    page = open_page(example / "results/report.html")
    summary = page.locator("main section").first.text_content()
    plan, status = (
        example.table("st_marys", "treatment_plan"),
        example.table("huron_simulated", "adult_status"),
    )
    assert ", ".join(plan.loc[plan["treat"], "plot"]) in summary
    shown = page.locator("#summary tbody tr", has_text=" of 6").all_inner_texts()
    assert len(shown) == len(status) == 2
    status = status.sort_values("method", ascending=False)  # The best estimate leads.
    for text, lake in zip(shown, status.itertuples(), strict=True):
        assert f"{lake.three_year_mean:,.0f}\t{lake.target:,.0f}\t{lake.against_target}" in text
    assert (
        "2 rows of resources/st_marys/larval_samples.csv, column depth_m: an extreme depth"
        in summary
    )
    assert summary.index("Cheboygan River") < summary.index("A lake like Huron simulated")
    assert page.evaluate(
        "[...document.querySelectorAll('#summary a')].every(a => document.querySelector(a.hash))"
    )
    table = page.locator("details", has_text="results/cayuga/tables/wound_rates.csv").first
    expected = sorted(example.table("cayuga", "wound_rates")["estimate"])
    for order in (expected, expected[::-1]):
        table.locator("th", has_text="Wounding rate").click()
        shown = table.locator("td:nth-child(2)").all_text_contents()
        assert list(map(float, shown)) == pytest.approx(order, rel=1e-3)


def test_the_word_report_has_every_figure_and_table_under_real_headings(example):
    document, files = docx.Document(example / "results/report.docx"), example.hashes()
    assert len(document.inline_shapes) == sum(path.endswith(".png") for path in files)
    words = " ".join(paragraph.text for paragraph in document.paragraphs)
    assert all(path in words for path in files if "/tables/" in path)
    headings = [p.text for p in document.paragraphs if p._p.style == "Heading1"]
    assert headings[:2] + headings[-2:] == [
        "Summary",
        "St. Marys River",
        "Streams with known spawners (simulated)",
        "Validation",
    ]
    assert len(document.tables[-1].rows) == 1 + 5  # The validation has a row for each paper.
    assert max(sum(c.width.inches for c in t.columns) for t in document.tables) < 7.01
    start = next(n for n, t in enumerate(document.tables) if t.cell(0, 1).text == "Sample")
    headers = [[cell.text for cell in t.rows[0].cells] for t in document.tables[start : start + 3]]
    catches = example.table("st_marys", "larval_catches").dropna(axis=1, how="all")
    assert headers[1][:2] == ["Year", "Sample"]
    labels = [RESULTS["larval_catches"].columns[name].label for name in catches]
    shown = headers[0] + headers[1][2:] + headers[2][2:]
    assert all(text.startswith(label) for text, label in zip(shown, labels, strict=True))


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
        csv.writer(file).writerows([header, *([name, 2000, 10, 5, 10] for name in NAMES)])
    study = {"source": MARKUP, "inputs": {"stream_estimates": "runs.csv"}}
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
    assert {cell.text for cell in tables[0].column_cells(0)} >= set(NAMES)
