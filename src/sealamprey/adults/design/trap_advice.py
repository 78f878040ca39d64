"""What more traps would buy: Young (2005), chapter 5, from the recommended posterior."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.adults.bayesian.lake_fit import LakeFit
from sealamprey.stats.estimates import estimates_table, from_log
from sealamprey.stats.posterior import summary
from sealamprey.stats.resampling import substream

MORE_TRAPS = 10
#: A stream measured in these years has a trap today, so that one flood does not remove it.
RECENT_YEARS = 3
#: A reported catch can exceed its run. No trap is taken to catch more than this share. A judgement.
MOST_EFFICIENT = 0.95
#: Years that are drawn for each draw of the posterior, to steady the regression of `_cv`.
_REPEATS = 4


@dataclass(frozen=True)
class Traps:
    """A lake's streams in the order in which they would be trapped: today's by expected catch,
    and then the others by their expected run. Those get today's traps' habits in turn.
    """

    #: The position of each among the lake's streams.
    streams: np.ndarray
    #: The share of the run that is caught, and the marked fish for each one caught.
    efficiency: np.ndarray
    marking: np.ndarray
    #: Today's are the first so many.
    today: int

    @classmethod
    def of(cls, fit: LakeFit) -> "Traps":
        lake, seasons = fit.lake, fit.lake.season_arrays
        log_expected_run = np.median(fit.posterior.draws["log_latest"], axis=0)
        efficiency = np.minimum(lake.catches / np.exp(seasons["log_run"]), MOST_EFFICIENT)

        # The rows of today's traps: each stream's latest season, from the largest expected catch.
        recent = lake.seasons[lake.seasons["year"] > lake.latest_year - RECENT_YEARS]
        latest = recent.sort_values("year").drop_duplicates("stream", keep="last")
        now = latest.index.sort_values()
        expected_catch = efficiency[now] * np.exp(log_expected_run[seasons["stream"][now]])
        now = now[np.argsort(-expected_catch, kind="stable")]

        # The marks that give the season's recaptures, which for a reported run stand for its CV.
        if_all_marked = lake.catches[now] * efficiency[now]
        marking = np.minimum((seasons["recaptured"] + 0.5)[now] / if_all_marked, 1)

        trapped = seasons["stream"][now]
        by_size = np.argsort(-log_expected_run, kind="stable")
        streams = np.append(trapped, by_size[~np.isin(by_size, trapped)])
        return cls(
            streams,
            efficiency=np.resize(efficiency[now], len(streams)),
            marking=np.resize(marking, len(streams)),
            today=len(now),
        )


def advice(fits: list[LakeFit], rng: np.random.Generator, tag_cv: float = 0.2) -> pd.DataFrame:
    """For each number of further traps: the CV of the year's total from traps, the share of the
    spawners in the trapped streams and in the catch, and the transformer tags for a CV of `tag_cv`.
    """
    rows: list[dict[str, Any]] = []
    for fit in fits:
        if not fit.posterior.draws:
            rows.append(fit.keys | {"more_traps": 0, "quantity": "cv"})
            continue
        inherited = fit.keys | {"status": fit.status_for_next_year}
        traps, own = Traps.of(fit), substream(rng, fit.lake.lake)
        draws = {name: values.repeat(_REPEATS, 0) for name, values in fit.posterior.draws.items()}
        log_runs = own.normal(draws["log_latest"], draws["season_sd"][:, None])
        runs = np.exp(log_runs)[:, traps.streams]
        total, catch = runs.sum(axis=1), runs * traps.efficiency
        recaptures = catch * traps.marking * traps.efficiency
        measured = own.normal(np.log(runs), (recaptures + 1) ** -0.5)
        for trapped in range(traps.today, min(traps.today + MORE_TRAPS, len(traps.streams)) + 1):
            examined = catch[:, :trapped].sum(axis=1) / total
            answers: dict[str, dict[str, Any]] = {
                "cv": _cv(np.log(total), measured[:, :trapped], traps.today),
                "share_trapped": summary(runs[:, :trapped].sum(axis=1) / total),
                "share_removed": summary(examined),
                "tags_needed": {"status": "no_transformer_tags"},
            }
            if "transformer" in fit.lake.sources:
                # R recoveries give a CV of 1 / √R.
                recovered_a_tag = examined / np.exp(draws["log_scale_transformer"])
                answers["tags_needed"] = summary(1 / (tag_cv**2 * recovered_a_tag))
            added = fit.lake.streams[traps.streams[trapped - 1]] if trapped > traps.today else ""
            keys = inherited | {"more_traps": trapped - traps.today, "stream_added": added}
            rows += [keys | {"quantity": name} | values for name, values in answers.items()]
    return estimates_table(rows, ["lake", "quantity", "more_traps"], ["stream_added"])


def _cv(log_total: np.ndarray, log_measured: np.ndarray, today: int) -> dict[str, Any]:
    """The SD that is left in the log total once the runs are measured, over the posterior.

    The year's effect is unknown, so only the runs' ratios to each other may inform the regression.
    """
    log_sum = np.log(np.exp(log_measured).sum(axis=1))
    ratios = log_measured - log_sum[:, None]
    predictors = np.column_stack(
        [np.ones(len(ratios)), ratios[:, :today].mean(axis=1), ratios[:, today:]]
    )
    left = log_total - log_sum
    residuals = left - predictors @ np.linalg.lstsq(predictors, left)[0]
    sd = residuals.std(ddof=predictors.shape[1])
    cv = np.sqrt(np.expm1(sd**2))
    # The log of an SD from n independent draws has a variance of 1 / 2n.
    return from_log(np.log(cv), np.sqrt(_REPEATS / (2 * len(left))))
