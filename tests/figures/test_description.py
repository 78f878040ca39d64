"""What a figure tells a reader who cannot see it, and whether it has anything to tell."""

import io

import numpy as np
import pandas as pd
import pytest

from sealamprey.figures.adults import index_report, status
from sealamprey.figures.description import MOST_CHARACTERS
from sealamprey.figures.larvae import planning, survey
from sealamprey.figures.marks import band, forest, notice, whiskers, year_axis
from sealamprey.figures.plot import NOTHING, Plot
from sealamprey.figures.wounding.marking import marking_series


def estimates(values, **columns):
    values = np.array(values, float)
    return pd.DataFrame({**columns, "estimate": values, "lower": values / 2, "upper": values * 2})


def marking(lakes):
    years = {"year": [2001, 2002, 2003], "mean_length_mm": 600}
    return marking_series(
        pd.concat(
            estimates(values, lake=lake, method=method, **years)
            for lake in lakes
            for method, values in (("commission", [90, 80, 70]), ("recommended", [5, 12.345, 8]))
        )
    )


def test_a_series_over_years_gives_the_course_of_the_recommended_estimates():
    assert marking(["Huron"]).description == (
        "Marks on 100 trout against year of the survey, 2001 to 2003, as lines and points with "
        "intervals. Values are for recommended. Huron: starts at 5 in 2001, peaks at 12.3 in 2002, "
        "ends at 8 in 2003. The series are recommended and commission."
    )


def test_many_panels_are_counted_and_the_words_end_with_a_whole_sentence():
    words = marking([f"St. Lake {n}" for n in range(9)]).description
    assert "in 9 panels" in words
    assert words.endswith("ends at 8 in 2003.")
    assert 250 < len(words) <= MOST_CHARACTERS


def test_saving_does_not_change_the_words():
    plot = marking(["Huron", "Erie"])
    before = plot.description
    plot.save(io.BytesIO(), "png")
    assert plot.description == before


def test_named_places_give_the_highest_and_the_lowest_of_all_their_parts():
    plots = estimates([4651, 900, 0, 0], plot=["151", "7", "3", "9"], treat=[0, 1, 0, 0])
    assert planning.plan(plots).description == (
        "Larvae a hectare by plot, as points with intervals. Highest is number 151 at 4,650; "
        "lowest are 2 tied at 0. The series are treat and leave."
    )


def test_a_forest_is_read_sideways_and_in_its_axis_own_format():
    rows = estimates([0.25, 0.5], name=["dam_passage", "capture"])
    plot = Plot("Chances", "", rows)
    (axes,) = plot.panel("Chance")
    forest(axes, rows, "name")
    axes.xaxis.set_major_formatter("{x:.0%}")
    assert plot.description.endswith("Dam passage at 25% and capture at 50%.")


def test_bars_give_the_highest():
    lengths = pd.DataFrame({"from_mm": [20, 25, 30], "caught": 1, "corrected": [2, 40, 3]})
    words = survey.corrected_lengths(lengths).description
    assert words.startswith("Larvae against length (mm), 22.5 to 32.5, as bars.")
    assert "Values are for after the correction. The highest is 40 at 27.5." in words


def test_the_map_of_runs_names_the_largest_in_one_panel():
    runs = estimates(
        [900, 12000, np.nan],
        lake=["Huron", "Superior", "Erie"],
        stream=["a", "b", "c"],
        name=["Ocqueoc", "", "Grand"],
        latitude=[45.5, 46.6, 41.8],
        longitude=[-84.1, -90.7, -81.3],
        year=[2015, 2015, 2014],
    ).assign(se=1, in_index=True, measured=True)
    outlines = pd.DataFrame({"lake": "Huron", "ring": 0, "longitude": [-84, -82], "latitude": 45})
    plot = index_report.run_map(runs, outlines)
    assert len(plot.figure.axes) == 1
    assert plot.description == (
        "A map (Erie, 2014; Superior and Huron, 2015) with a mark at each of 3 streams. "
        "The largest runs are b 12,000 and Ocqueoc 900."
    )


def test_a_figure_without_estimates_is_empty():
    plot = planning.plan(estimates([np.nan], plot=["1"], treat=[False]))
    assert (plot.is_empty, plot.description) == (True, NOTHING)


@pytest.mark.parametrize("value", [np.nan, 0.0])
def test_only_marks_fill_a_panel(value):
    rows = estimates([value], year=[2001])
    plot = Plot("Runs", "", rows)
    first, second = plot.panels(["a", "b"])
    band(first, rows, "year")
    whiskers(first, rows["year"], rows)
    first.scatter(rows["year"], rows["estimate"])
    first.axhline(1)
    first.axhspan(0, 1)
    first.plot([], [], label="only in the legend")
    year_axis(first, rows["year"])
    notice(second, "No data")
    assert plot.is_empty == np.isnan(value)


def test_a_lake_page_has_panels_only_for_the_metrics_with_data(monkeypatch):
    metrics = estimates([5, 6], lake="Huron", metric="adults", year=[2001, 2002])
    metrics = metrics.assign(record=np.nan, three_year_mean=np.nan, target=4)
    pages = []
    monkeypatch.setattr(status, "best_estimates", lambda table: table)
    monkeypatch.setattr(status.PdfPages, "savefig", lambda _, figure: pages.append(figure))
    status.lake_pages(pd.DataFrame({"lake": [], "sentence": []}), metrics, simulated=False)
    assert [axes.get_title("left") for axes in pages[0].axes] == ["Adult Index"]
