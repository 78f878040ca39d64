"""The Great Lakes Fishery Commission's file layouts, read as our tables."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from sealamprey.inputs.parsing.header import Layout
from sealamprey.inputs.rows import Rows, Source
from sealamprey.inputs.schema import InputColumn, fold_header
from sealamprey.inputs.tables.catalog import TABLES, headed
from sealamprey.inputs.tables.common import LAKE, LATITUDE, LONGITUDE, REGION, YEAR, optional
from sealamprey.inputs.tables.larvae import AREA, PERIOD

METRES_A_FOOT = 0.3048
#: The first year in which the Commission's stream estimates are Petersen's.
PETERSEN_FROM = 2019
_INITIAL, _ADAPTIVE = ("1", "2"), "3"
_HABITATS = (1, 2, 3)


def _adult_streams(rows: Rows) -> None:
    # A code with a decimal comma, in a file whose other numbers are whole, was read as thousands.
    rows.frame["stream"] = rows["stream"].str.replace(r"^([1-5])(\d{3})$", r"\1.\2", regex=True)
    code = pd.to_numeric(rows["stream"].str.extract(r"^([1-5]\.\d{1,3})$")[0])
    remedy = "Write the lake (1 to 5), a point and the stream's number, as in 3.010."
    rows.refuse(code.isna(), "stream", "not a stream code", remedy)
    lake = rows["stream"].str[0]
    if "lake" in rows.frame:
        other = rows["lake"].str.fullmatch(r"\d+") & (rows["lake"] != lake)
        rows.error(other, "lake", "not the lake that the stream code names", "Correct one of them.")
    rows.frame["lake"] = lake
    usual = pd.Series(np.where(rows["year"] < PETERSEN_FROM, "schaefer", "petersen"), lake.index)
    given = rows.frame.get("estimator", usual)
    rows.frame["estimator"] = given.mask(given == "", usual)


def _has_depth_in_feet(source: Source) -> bool:
    """The Commission's own column is in feet. Another that the user names is in metres."""
    return fold_header(source.headers["depth_m"]) == "depth"


def _survey(rows: Rows) -> None:
    frame = rows.frame
    if "sample_type" in frame:
        frame["adaptive"] = (frame["sample_type"] == _ADAPTIVE).astype(float)
    if "depth_m" in frame:
        in_feet = rows.whose_source(_has_depth_in_feet)
        frame["depth_m"] *= np.where(in_feet, METRES_A_FOOT, 1)
    if "plot" in frame:
        frame["plot"] = frame["plot"].replace("0", "")


def _survey_history(rows: Rows) -> None:
    _survey(rows)
    frame = rows.frame
    if "month" in frame and "day" in frame:
        parts = frame[["year", "month", "day"]]
        real = parts["month"].between(1, 12) & parts["day"].between(1, 31)
        date = pd.to_datetime(parts[real], errors="coerce").reindex(frame.index)
        frame["date"] = date.dt.strftime("%Y-%m-%d").fillna("")
        bad = date.isna() & frame[["month", "day"]].notna().any(axis=1)
        message = "the month and day are not a date, so the date is left empty"
        rows.warn(bad, "day", message, "Correct them.")


def _survey_year(rows: Rows) -> None:
    _survey(rows)
    years = rows.frame.get("_date_year", pd.Series(np.nan, rows.frame.index))
    if "year" in rows.frame:
        years = rows["year"].fillna(years)
    counts = years.value_counts()
    if len(counts) and counts.iloc[0] > 0.9 * counts.sum():
        # The file is one year's survey, so a stray or unreadable date does not move a sample.
        years = pd.Series(counts.index[0], years.index)
    rows.frame["year"] = years
    rows.refuse(years.isna(), "date", "the year is taken from this date", "Write it as 2011-06-28.")
    _set_aside_sites_not_sampled(rows)
    _check_new_survey(rows)


def _check_new_survey(rows: Rows) -> None:
    """The Commission's checks of the columns that only its new year's file has."""
    if "sample_type" in rows.frame:
        other = ~rows["sample_type"].isin([*_INITIAL, _ADAPTIVE, ""])
        message = "the kind of sample is not 1, 2 or 3, and it counts as an initial one"
        rows.warn(other, "sample_type", message, "If no sample was taken, empty its SL_TOTAL.")
    if "comment" in rows.frame and "habitat" in rows.frame:
        says_3 = rows["comment"].str.contains(r"\btype\s*(?:3|iii)\b", case=False)
        message = "the comment says Type 3, but the habitat type is another; the sample is used"
        disagrees = says_3 & (pd.to_numeric(rows["habitat"], errors="coerce") != 3)
        rows.warn(disagrees, "habitat", message, "Correct one of them.")


def _set_aside_sites_not_sampled(rows: Rows) -> None:
    """The Commission's rule. Habitat 3 holds no larvae, and stays as an empty sample."""
    if "comment" in rows.frame:
        out_of_reach = rows["comment"].str.contains(r"too\s*(?:deep|shallow)", case=False)
        message = "the comment says that the site could not be sampled"
        rows.set_aside(out_of_reach, "comment", message, "If it was sampled, reword the comment.")
    if "habitat" in rows.frame:
        unknown = ~pd.to_numeric(rows["habitat"], errors="coerce").isin(_HABITATS)
        message = "a site without habitat type 1, 2 or 3 counts as not sampled"
        rows.set_aside(unknown, "habitat", message, "If it was sampled, give its habitat type.")


def _lengths(rows: Rows) -> None:
    if "class" in rows.frame:
        rows.frame["metamorphosing"] = (rows["class"] == "T").astype(float)


def _treatment_column(header: str) -> InputColumn | None:
    year = re.fullmatch(r"treat(\d{4})", fold_header(header[:200]), re.ASCII)
    return InputColumn(f"treated_{year[1]}", "boolean", required=False) if year else None


def _treatment_years(rows: Rows) -> dict[str, float]:
    return {name: float(name[-4:]) for name in rows.frame if name.startswith("treated_")}


def _year_of_plots(rows: Rows) -> None:
    """A workbook lists the plots of the last year whose treatments it gives."""
    if years := _treatment_years(rows):
        rows.frame["year"] = max(years.values())


def _treatments(rows: Rows) -> None:
    frame, years = rows.frame, _treatment_years(rows)
    if not years:
        message = "there is no column such as Treat_2019 to say which plots were treated"
        rows.error(np.arange(len(frame)) == 0, None, message, "Add it, with 1 for a treated plot.")
    treated = [frame[frame[name] == 1].assign(year=year) for name, year in years.items()]
    rows.read = max(rows.read, sum(map(len, treated)))
    rows.frame = pd.concat([frame.head(0), *treated], ignore_index=True)


_SAMPLE = headed("larval_samples", "sample", "sampid")
_SURVEY = (
    _SAMPLE,
    InputColumn("sample_type", "code", required=False, headers=("sample",)),
    PERIOD,
    headed("larval_samples", "plot", "new.numb"),
    headed("larval_samples", "in_plot", "inbplot", "inplot"),
    REGION,
    LATITUDE,
    LONGITUDE,
    headed("larval_samples", "depth_m", "depth"),
    headed("larval_samples", "habitat", "hab.type"),
    headed("larval_samples", "boat", "boat"),
    headed("larval_samples", "for_plan", "for_plan"),
)
_MONTH = InputColumn("month", "number", required=False, least=None, headers=("mm",), describes=True)
_NEW_PLOT = headed("plots", "plot", "Plot_09")

LAYOUTS = {
    "stream_estimates": (
        Layout(
            (
                headed("stream_estimates", "stream", "lscode"),
                YEAR,
                LAKE,
                replace(
                    headed("stream_estimates", "catch", "trapcatch"), required=True, default=np.nan
                ),
                headed("stream_estimates", "estimate", "PEmr"),
                headed("stream_estimates", "cv_percent", "CVmr"),
                headed("stream_estimates", "marked", "marked"),
                headed("stream_estimates", "estimator", "estimator"),
                headed("stream_estimates", "index_contribution", "indexContrib"),
                headed("stream_estimates", "index_cv_percent", "indexContribCV"),
                headed("stream_estimates", "name", "strname"),
                headed("stream_estimates", "latitude", "lat"),
                headed("stream_estimates", "longitude", "long"),
            ),
            "Adult Index streams, history or new year",
            _adult_streams,
            history_has="indexcontrib",
        ),
    ),
    "index_history": (
        Layout(
            (
                replace(LAKE, about="", required=True),
                YEAR,
                headed("index_history", "index", "index"),
                replace(headed("index_history", "lower", "ilo"), required=True, default=np.nan),
                replace(headed("index_history", "upper", "ihi"), required=True, default=np.nan),
                headed("index_history", "lake_wide_factor", "i2pe"),
            ),
            "Adult Index lakes",
            history_has="ilo",
        ),
    ),
    "larval_samples": (
        Layout(
            (
                YEAR,
                *_SURVEY,
                headed("larval_samples", "catch", "sl.larv.n"),
                headed("larval_samples", "adjusted_catch", "sl.larv.adj"),
                _MONTH,
                replace(_MONTH, name="day", headers=("dd",)),
            ),
            "St. Marys catch history",
            _survey_history,
            history_has="sllarvn",
        ),
        Layout(
            (
                *_SURVEY,
                headed("larval_samples", "catch", "SL_TOTAL"),
                headed("larval_samples", "date", "GPSDATE"),
                InputColumn("comment", "text", required=False),
                optional(YEAR),
            ),
            "St. Marys catches of a new year",
            _survey_year,
        ),
    ),
    "larval_lengths": (
        Layout(
            (
                _SAMPLE,
                headed("larval_lengths", "length_mm", "length"),
                optional(YEAR),
                InputColumn("class", "choice", required=False, choices={"a": "A", "t": "T"}),
            ),
            "St. Marys lengths, history or new year",
            _lengths,
            history_has="sllarvadj",
        ),
    ),
    "plots": (
        Layout(
            (headed("plots", "plot", "new.numb"), AREA, optional(YEAR)),
            "St. Marys plot estimates",
            history_has="meannperha",
        ),
        Layout(
            (_NEW_PLOT, headed("plots", "area_ha", "AREA")),
            "St. Marys plots of a new year",
            _year_of_plots,
            _treatment_column,
        ),
    ),
    "river_history": (
        Layout(
            (
                YEAR,
                PERIOD,
                headed("river_history", "estimate", "PE"),
                headed("river_history", "se", "SD"),
                headed("river_history", "lower", "LO"),
                headed("river_history", "upper", "HI"),
                *(TABLES["river_history"].column(n) for n in ("samples", "area_ha", "design")),
            ),
            "St. Marys river estimates",
            history_has="pe",
        ),
    ),
    "plot_treatments": (
        Layout((_NEW_PLOT,), "St. Marys plots, with Treat_YYYY", _treatments, _treatment_column),
    ),
    "strata": (
        Layout(
            (
                TABLES["strata"].column("region"),
                headed("strata", "in_plot", "inbplot", "inplot"),
                headed("strata", "area_ha", "haStrat"),
            ),
            "St. Marys strata",
        ),
    ),
}
