"""Checks of the larval survey's tables, alone and against each other."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.inputs.checks.larval_units import SHORTEST_USUAL_MM, check_units
from sealamprey.inputs.checks.river import check_record, compare_boats
from sealamprey.inputs.parsing.ignored import told_apart
from sealamprey.inputs.rows import Rows, as_dates
from sealamprey.larvae.survey.gear import SAMPLE, gear_correction
from sealamprey.larvae.survey.locations import Projection

CLOSE_M = 30
SHORTEST_MM = 5
DEPTHS_M = (0.3, 15.25)  # 1 to 50 feet
COMMISSION_REGIONS = ["1", "2", "3", "4", "5", "6"]


def check_larvae(tables: Mapping[str, Rows], settings: Mapping[str, Any]) -> None:
    samples, lengths = tables.get("larval_samples"), tables.get("larval_lengths")
    check_units(tables)
    if record := tables.get("river_history"):
        check_record(record)
    if samples:
        _surveyed_before(samples, settings.get("larvae.surveyed_before", {}))
        _plots(samples, tables.get("plots"))
        _regions(samples, tables.get("strata"))
        _dates_and_depths(samples)
        _close_samples(samples)
        compare_boats(samples)
    if lengths:
        if samples and samples.whole:
            _match_samples(lengths, samples)
            _drop_repeated_lengths(lengths, samples)
            if lengths.whole:
                _compare_catches(samples, lengths)
        unmeasured = lengths["length_mm"] == 0
        message = "the larva was not measured, so it gets its year's mean gear correction"
        lengths.warn(unmeasured, "length_mm", message, "Fill in the length, if it is known.")
        lengths.frame["length_mm"] = lengths["length_mm"].mask(unmeasured)
        message = f"shorter than any larva ({SHORTEST_MM} mm), and used as it is"
        lengths.warn(lengths["length_mm"] < SHORTEST_MM, "length_mm", message, "Check its unit.")
    if aged := tables.get("aged_larvae"):
        _aged_larvae(aged)
    if treatments := tables.get("plot_treatments"):
        _one_workbook_a_year(treatments)
        if plots := tables.get("plots"):
            _known_plots(treatments, plots)
    if plots := tables.get("plots"):
        _listed_plots(plots, settings.get("strategies.area_one_plots", []))
    if samples:
        _last_treatment(
            samples, [tables[n] for n in ("plot_treatments", "treated_area") if n in tables]
        )


def _surveyed_before(samples: Rows, plots_by_year: Mapping[str, list[str]]) -> None:
    for year, plots in plots_by_year.items():
        of_year = samples["year"] == int(year)
        for plot in sorted(set(plots) - set(samples["plot"][of_year])) if samples.whole else ():
            message = "the setting larvae.surveyed_before names a plot without samples in its year"
            about = {"value": plot, "detail": f"in {year}", "remedy": "Correct the setting."}
            samples.problems.add("error", "larval_samples", message, **about)
        before = of_year & samples["plot"].isin(plots)
        samples.frame["period"] = samples["period"].mask(before, "pre")


def _warn_of_new_year(
    samples: Rows, where: pd.Series, column: str, message: str, remedy: str, **more: Any
) -> None:
    """Beside a new year's file, what the history has long held is only noted."""
    old = samples.of_history & (~samples.of_history).any()
    samples.warn(where & ~old, column, message, remedy, **more)
    samples.report("info", where & old, column, message, remedy, **more)


def _aged_larvae(aged: Rows) -> None:
    remedy = "Fill in the length, if it is known."
    aged.set_aside(aged["length_mm"] == 0, "length_mm", "the larva was not measured", remedy)
    usual = aged["length_mm"].groupby(aged["_source"], sort=False).transform("median")
    short = (aged["length_mm"] < SHORTEST_MM) & (usual >= SHORTEST_USUAL_MM)
    message = f"the length is shorter than any larva ({SHORTEST_MM} mm)"
    aged.set_aside(short, "length_mm", message, "Check its unit.")


def _one_workbook_a_year(treatments: Rows) -> None:
    """A workbook of plots may keep the columns of earlier years, which must not count again."""
    theirs = treatments.frame[treatments.of_commission]
    nth = theirs.groupby(["_source", "year", "plot"], sort=False).cumcount()
    again = theirs[["year", "plot"]].assign(nth=nth).duplicated(keep="last")
    treatments.drop(again.reindex(treatments.frame.index, fill_value=False))


def _listed_plots(plots: Rows, listed: list[str]) -> None:
    known = set(plots["plot"])
    for plot in (plot for plot in listed if plots.whole and plot not in known):
        message = "the setting strategies.area_one_plots names a plot that the table lacks"
        plots.problems.add("error", "plots", message, value=plot, remedy="Correct the setting.")


def _last_treatment(samples: Rows, histories: list[Rows]) -> None:
    """A history that stops before the surveys do puts the later kills into natural mortality."""
    histories = [rows for rows in histories if len(rows.frame)]
    if not histories or not all(rows.whole for rows in histories):
        return
    latest, surveyed = max(histories, key=lambda rows: rows["year"].max()), samples["year"].max()
    latest.warn(
        (latest["year"] == latest["year"].max())
        & ~latest["year"].duplicated()
        & (latest["year"] < surveyed - 1),
        "year",
        f"the treatments end here but the surveys go on to {surveyed:.0f}, and the years between "
        "count as untreated in the population model",
        "Add their treatments, or give the last of them an area of 0 in treated_area.",
    )


def _plots(samples: Rows, plots: Rows | None) -> None:
    has_plot = (samples["plot"] != "").astype(float)
    _warn_of_new_year(
        samples,
        samples["in_plot"].notna() & (samples["in_plot"] != has_plot) & samples.has("plot"),
        "in_plot",
        "this disagrees with the plot number; the stratum follows this, and the plot its number",
        "Correct one of them.",
    )
    samples.frame["in_plot"] = samples["in_plot"].fillna(has_plot)
    if plots:
        _known_plots(samples, plots)


def _known_plots(rows: Rows, plots: Rows) -> None:
    unknown = (rows["plot"] != "") & ~rows["plot"].isin(plots["plot"]) & ~rows["plot"].duplicated()
    message = "the plot is not in the plots table, so it has no area"
    rows.warn(unknown & plots.whole, "plot", message, "Add it there, or correct its number.")


def _regions(samples: Rows, strata: Rows | None) -> None:
    region = samples["region"]
    outside = samples.of_commission & (region != "") & ~region.isin(COMMISSION_REGIONS)
    samples.warn(outside, "region", "a region outside 1 to 6", "Correct the region.")
    outcome = "so it counts for its plot but in no stratum"
    samples.warn(
        (region == "") & (samples.has("region") | (strata is not None)),
        "region",
        f"the sample has no region, {outcome}",
        "Fill in the region, if it is known.",
    )
    if strata and strata.whole:
        area = samples.lookup(
            strata.frame.set_index(["region", "in_plot"])["area_ha"], ["region", "in_plot"]
        )
        samples.warn(
            area.isna() & (region != "") & ~outside,
            "region",
            f"the strata table has no row for this sample's region, {outcome}",
            "Add the stratum, if it belongs to the survey.",
        )


def _dates_and_depths(samples: Rows) -> None:
    date = as_dates(samples["date"])
    other_year = date.notna() & (date.dt.year != samples["year"])
    message = "the date is not in the survey's year, so it is left empty"
    samples.warn(other_year, "date", message, "Correct the date or the year.")
    samples.frame["date"] = samples["date"].mask(other_year, "")

    # Excel reads 06/07 in its own order, and stores a date that looks sound.
    day = date.dt.day_of_year.mask(other_year)
    middle = day.groupby([samples["year"], samples["period"]]).transform("median")
    swapped = (date.dt.day - 1) * 30.4 + date.dt.month
    month_is_real = (
        (date.dt.day > 12).groupby([samples["year"], date.dt.month], dropna=False).transform("any")
    )
    samples.warn(
        ~month_is_real & ((day - middle).abs() > 90) & ((swapped - middle).abs() < 45),
        "date",
        "the date is far from the survey's others, and is used as it is",
        "Check whether its day and month are swapped.",
    )
    _warn_of_new_year(
        samples,
        samples["depth_m"].notna() & ~samples["depth_m"].between(*DEPTHS_M),
        "depth_m",
        "an extreme depth, outside 0.3 to 15.2 m (1 to 50 feet); the sample is used",
        "Check the depth.",
        values=samples["depth_m"].map("{:.3g} m".format),
    )


def _close_samples(samples: Rows) -> None:
    from scipy.spatial import KDTree  # Slow to load, and only larval surveys need it.

    located = samples.frame.dropna(subset=["latitude", "longitude"])
    neighbours = []
    for _, survey in located[located["adaptive"] == 0].groupby(["year", "period"]):
        # A tree is slow on identical points, so each place goes in once.
        places, first, place_of = np.unique(
            Projection.around(survey).of(survey)[:, ::-1],
            axis=0,
            return_index=True,
            return_inverse=True,
        )
        distance, nearest = KDTree(places).query(places, k=2, distance_upper_bound=CLOSE_M)
        ids = np.append(survey["sample"].to_numpy()[first], "")
        again = first[place_of] != np.arange(len(survey))
        other = np.where(again, ids[place_of], ids[nearest[place_of, 1]])
        metres = np.where(again, 0, distance[place_of, 1])
        details = [f"{m:.0f} m from {s}" if s else "" for m, s in zip(metres, other, strict=True)]
        neighbours.append(pd.Series(details, survey.index))
    if neighbours:
        detail = pd.concat(neighbours).reindex(samples.frame.index, fill_value="")
        message = f"another sample of this survey lies within {CLOSE_M} m; both are used"
        remedy = "Check that one site was not entered twice."
        _warn_of_new_year(samples, detail != "", "sample", message, remedy, detail=detail)


def _match_samples(lengths: Rows, samples: Rows) -> None:
    undated = lengths["year"].isna()
    if undated.any():
        # Where years reuse an id, the lengths belong to the sample that is still without any.
        dated = lengths.frame.groupby(SAMPLE).size()
        waiting = samples.lookup(dated, SAMPLE).isna() & (samples["catch"] > 0)
        candidates = samples.frame[waiting | ~waiting.groupby(samples["sample"]).transform("any")]
        years = candidates.drop_duplicates("sample", keep=False).set_index("sample")["year"]
        lengths.frame["year"] = lengths["year"].fillna(lengths.lookup(years, ["sample"]))
        unsure = lengths["year"].isna() & lengths["sample"].isin(samples["sample"])
        message = "samples of several years have this id, and the length has no year"
        lengths.set_aside(unsure, "sample", message, "Add a column named year.")
    catch = lengths.lookup(samples.frame.set_index(SAMPLE)["catch"], SAMPLE)
    message = "the length has no sample in use"
    lengths.set_aside(catch.isna(), "sample", message, "Add the sample, or correct the id.")


def _drop_repeated_lengths(lengths: Rows, samples: Rows) -> None:
    """Equal rows are often real twins. Only a catch listed in whole copies shows repeats."""
    frame = lengths.frame
    catch = lengths.lookup(samples.frame.set_index(SAMPLE)["catch"], SAMPLE)
    sample = [frame[name] for name in SAMPLE]
    copies = frame.groupby(sample)["sample"].transform("size") / catch.where(catch > 0)
    alike = frame.groupby([*SAMPLE, "length_mm", "metamorphosing"]).ngroup()
    suspect = copies >= 2
    if not suspect.any():
        return
    apart, _ = told_apart(lengths, alike[suspect])
    equal = frame.groupby([alike, apart.reindex(frame.index, fill_value=0)])
    real = equal["sample"].transform("size") / copies
    in_copies = (
        ((copies >= 2) & (copies % 1 == 0) & (real % 1 == 0)).groupby(sample).transform("all")
    )
    repeat = in_copies & (equal.cumcount() >= real)
    message = "the sample's lengths are listed more than once, as its catch shows; counted once"
    lengths.warn(repeat, "sample", message, "Do nothing unless the catch is wrong.")
    lengths.drop(repeat)


def _compare_catches(samples: Rows, lengths: Rows) -> None:
    frame = lengths.frame.assign(larva=1 - lengths["metamorphosing"])
    frame["corrected"] = gear_correction(frame["length_mm"]) * frame["larva"]
    by_sample = frame.groupby(SAMPLE)
    listed = samples.lookup(by_sample.size(), SAMPLE).fillna(0)
    larvae = samples.lookup(by_sample["larva"].sum(), SAMPLE).fillna(0)
    catch = samples["catch"]
    for where, outcome in (
        (catch < larvae, "below its number of lengths; every larva with a length counts"),
        (catch > listed, "above its number of lengths; the rest count as not measured"),
    ):
        detail = "sample " + samples["sample"] + ", lengths: " + listed.astype(int).astype(str)
        samples.warn(where, "catch", f"the catch is {outcome}", "Check both files.", detail=detail)
    ours = samples.lookup(by_sample["corrected"].sum(), SAMPLE).fillna(0)
    differs = (samples["adjusted_catch"] - ours).abs() > 0.005 * ours.clip(lower=1)
    differs &= catch <= listed  # Ours then also counts those that were not measured.
    samples.warn(
        differs,
        "adjusted_catch",
        "the gear-corrected catch differs from ours, which comes from the lengths and is used",
        "Check the sample's lengths.",
        detail=ours[differs].map("ours is {:.4f}".format),
    )
