"""Whether a survey's samples can stand for the strata in which they lie."""

import numpy as np
import pandas as pd

from sealamprey.doubts.reasons import applying
from sealamprey.larvae.survey.gear import M2_A_HECTARE, SURVEY, stratum_samples
from sealamprey.larvae.survey.strata import STRATUM, stratum_totals

#: A survey chose its plots if they hold under this share of the area that samples scattered at
#: random would have reached. A judgement.
TARGETED_BELOW = 0.5
#: Strata of chosen plots spoil a total where they give over this share of it. A judgement: were
#: they twice too high, the total would be off by a tenth.
TELLING_SHARE = 0.2
#: With fewer samples in a stratum, chance alone often gives that.
FEWEST_TO_TELL = 5
#: Samples lean to dense or to sparse plots if that moves their mean by this factor, and by so many
#: of the SDs that chance gives. Both are judgements.
LEANING, LEANING_SDS = 1.3, 3
#: A plot's usual catch leans on its stratum's as on so many samples.
_SAMPLES_OF_STRATUM = 2
#: Bounds the work where a stratum's area is in the wrong unit.
MOST_UNKNOWN = 10_000
#: A stratum without a catch may still hold what three larvae would stand for: the 95% limit of a
#: Poisson count of zero.
UNSEEN_LARVAE = 3
#: What `doubt_about` can say.
DOUBTS = ["targeted_survey", "thin_stratum"]


def survey_cells(
    catches: pd.DataFrame, strata: pd.DataFrame, sample_area_m2: float, plots: pd.DataFrame | None
) -> pd.DataFrame:
    """The `stratum_totals`, with `targeted` and `leaning`."""
    cells = stratum_totals(catches, strata, sample_area_m2)
    leaning = _leanings(cells, catches, plots)
    return cells.assign(targeted=~np.isnan(leaning), leaning=np.nan_to_num(leaning, nan=1))


def _leanings(cells: pd.DataFrame, catches: pd.DataFrame, plots: pd.DataFrame | None) -> np.ndarray:
    """For each cell whose samples went to chosen plots, their usual catch over the stratum's.

    Plots were chosen if they are few, or mostly those that are usually dense, or sparse.
    n samples at random reach a plot that has the share w of the area with chance 1 − (1 − w)ⁿ.
    """
    chosen = np.full(len(cells), np.nan)
    if plots is None:
        return chosen
    area = plots.groupby("plot")["area_ha"].last()
    samples = stratum_samples(catches)
    samples = samples[samples["plot"].isin(area.index)]
    listed = plots.reindex(columns=["plot", "region"]).assign(in_plot=True)
    known = pd.concat([samples[["plot", *STRATUM]], listed]).drop_duplicates("plot")
    plots_of = known.groupby(STRATUM)["plot"].unique()
    by_plot = samples.groupby("plot")["larvae"].agg(["size", "sum"]).astype(float)
    position = {key: n for n, key in enumerate(cells[[*SURVEY, *STRATUM]].itertuples(index=False))}
    for key, own in samples.groupby([*SURVEY, *STRATUM]):
        if key in position:
            known_ha = area[np.union1d(plots_of.get(key[len(SURVEY) :], []), own["plot"])]
            share = _shares(known_ha.to_numpy(float), cells["area_ha"].iloc[position[key]])
            by_chance = share @ (1 - (1 - share) ** len(own))
            reached = share[: len(known_ha)][known_ha.index.isin(own["plot"])].sum()
            few = len(own) >= FEWEST_TO_TELL and reached < TARGETED_BELOW * by_chance
            leaning, is_clear = _leaning(own["plot"], known_ha, by_plot)
            chosen[position[key]] = leaning if few or is_clear else np.nan
    return chosen


def _leaning(sampled: pd.Series, known_ha: pd.Series, by_plot: pd.DataFrame) -> tuple[float, bool]:
    """`by_plot` has the `size` and `sum` of each plot's catches in all surveys."""
    tally = by_plot.reindex(known_ha.index, fill_value=0)
    typical = (tally["sum"] / tally["size"]).mean()
    usual = (tally["sum"] + _SAMPLES_OF_STRATUM * typical) / (tally["size"] + _SAMPLES_OF_STRATUM)
    by_area, by_samples = np.average(usual, weights=known_ha), usual[sampled].mean()
    sd = np.sqrt(np.average((usual - by_area) ** 2, weights=known_ha) / len(sampled))
    far = not by_area / LEANING <= by_samples <= by_area * LEANING
    is_clear = bool(far and abs(by_samples - by_area) > LEANING_SDS * sd)
    return by_samples / by_area if by_area else 1.0, is_clear


def _shares(known_ha: np.ndarray, stratum_ha: float) -> np.ndarray:
    """The known plots' shares of a stratum, and then those of the plots that its area implies.

    A plot that was never sampled may have no region. Such plots are taken to be of average size.
    """
    unknown_plots = max(round((stratum_ha - known_ha.sum()) / known_ha.mean()), 0)
    hectares = np.append(known_ha, np.full(min(unknown_plots, MOST_UNKNOWN), known_ha.mean()))
    return hectares / hectares.sum()


def one_larva_in_empty_strata(cells: pd.DataFrame, sample_area_m2: float) -> pd.Series:
    """For each stratum without a catch, the larvae that one caught there would have stood for."""
    empty = cells[cells["catch"] == 0]
    return empty["area_ha"] * M2_A_HECTARE / sample_area_m2 / empty["samples"]


def doubt_about(cells: pd.DataFrame, sample_area_m2: float) -> str:
    """What one survey's coverage leaves in doubt about its totals."""
    total = cells["total"].sum()
    targeted = cells.loc[cells["targeted"], "total"].sum() > TELLING_SHARE * total
    # A judgement: a stratum is too thinly sampled where what it may hide would double the total.
    unseen = UNSEEN_LARVAE * one_larva_in_empty_strata(cells, sample_area_m2).max()
    return str(applying({"targeted_survey": targeted, "thin_stratum": unseen > total > 0}))
