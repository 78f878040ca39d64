"""A survey that came before the year's treatments, after them, or on both sides.

Where it did not see a period, the Commission works from an assumed kill:

    catch after = catch before × (1 − kill)^(times that the plot was treated)
"""

import pandas as pd

#: The corrected catches that a treatment thins alike.
THINNED = ["adjusted_catch", "large", "transformers"]


def times_treated(catches: pd.DataFrame, treatments: pd.DataFrame) -> pd.Series:
    """For each row's year and plot. `treatments` has a row for each treatment."""
    times = treatments.groupby(["year", "plot"]).size().rename("times")
    return catches[["year", "plot"]].join(times, on=["year", "plot"])["times"].fillna(0)


def years_on_both_sides(catches: pd.DataFrame) -> list[int]:
    """The years of one survey that reached some plots before their treatment, and the rest after.

    A year of two surveys differs: a plot, or the river outside the plots, is in both of them.
    """
    places = catches.drop_duplicates(["year", "period", "plot"])
    periods = places.groupby("year")["period"].nunique()
    seen_twice = places.duplicated(["year", "plot"]).groupby(places["year"]).any()
    return periods.index[(periods > 1) & ~seen_twice].tolist()


def joined(catches: pd.DataFrame, treatments: pd.DataFrame | None, kill: float) -> pd.DataFrame:
    """The catches, with each survey on both sides taken to the period of most of its samples.

    `survival` is what each catch was multiplied by. A year without known treatments stays in two.
    """
    catches = catches.assign(survival=1.0)
    if treatments is None:
        return catches
    years = set(years_on_both_sides(catches)) & set(treatments["year"])
    usual = catches.groupby("year")["period"].agg(lambda periods: periods.mode().iloc[0])
    period = catches["year"].map(usual).where(catches["year"].isin(years), catches["period"])
    return _taken_to(catches, period, treatments, kill)


def unseen_period(
    catches: pd.DataFrame, treatments: pd.DataFrame | None, kill: float
) -> pd.DataFrame:
    """The samples of each treated year with one survey, as they would be in the other period."""
    surveys = joined(catches, treatments, kill)
    if treatments is None:
        return surveys.head(0)
    alone = surveys.groupby("year")["period"].transform("nunique") == 1
    wanted = alone & surveys["year"].isin(treatments["year"])
    other = surveys.loc[wanted, "period"].map({"pre": "post", "post": "pre"})
    return _taken_to(catches[wanted], other, treatments, kill)


def both_periods(
    catches: pd.DataFrame, treatments: pd.DataFrame | None, kill: float
) -> pd.DataFrame:
    """The samples behind every figure: those of `joined`, and those of `unseen_period`."""
    parts = [joined(catches, treatments, kill), unseen_period(catches, treatments, kill)]
    return pd.concat(parts, ignore_index=True)


def surveys_with_assumed_kill(surveys: pd.DataFrame) -> set[tuple[int, str]]:
    """The year and period of those in which `joined` changed a sample."""
    changed = surveys[surveys["survival"] != 1]
    return set(zip(changed["year"], changed["period"], strict=True))


def _taken_to(
    catches: pd.DataFrame, period: pd.Series, treatments: pd.DataFrame, kill: float
) -> pd.DataFrame:
    times = times_treated(catches, treatments).where(period != catches["period"], 0)
    factor = (1 - kill) ** times.where(period == "post", -times)
    thinned = {name: catches[name] * factor for name in THINNED if name in catches}
    return catches.assign(**thinned, period=period.astype(str), survival=factor)


def caution(catches: pd.DataFrame, treatments: pd.DataFrame | None) -> list[str]:
    """What to say where the latest survey's figure after treatment needs the plots treated."""
    year = catches["year"].max()
    periods = set(catches.loc[catches["year"] == year, "period"])
    needs_them = periods == {"pre"} or year in years_on_both_sides(catches)
    if not needs_them or (treatments is not None and year in set(treatments["year"])):
        return []
    return [
        f"Plots were surveyed before their treatment in {year}, but plot_treatments has none for "
        "that year, so there is no figure for the whole survey after treatment."
    ]
