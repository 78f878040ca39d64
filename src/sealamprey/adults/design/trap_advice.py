"""What more traps would buy: Young (2005), chapter 5, from the recommended posterior."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.adults.bayesian.tables import LakeFit
from sealamprey.stats.estimates import estimates_table, from_log
from sealamprey.stats.posterior import summary
from sealamprey.stats.resampling import substream

MORE_TRAPS = 10
#: A stream measured in these years has a trap today, so that one flood does not remove it.
RECENT_YEARS = 3
#: Years that are drawn for each draw of the posterior.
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
        lake, arrays = fit.lake, fit.lake.season_arrays
        expected = np.median(fit.posterior.draws["log_latest"], axis=0)
        recent = lake.seasons[lake.seasons["year"] > lake.latest_season[0] - RECENT_YEARS]
        now = recent.sort_values("year").drop_duplicates("stream", keep="last").index.sort_values()
        caught = np.minimum(lake.catches / np.exp(arrays["log_run"]), 0.95)
        now = now[np.argsort(-caught[now] * np.exp(expected[arrays["stream"][now]]), kind="stable")]
        catch, efficiency = lake.catches[now], caught[now]
        # The marks that give the season's recaptures, which for a reported run stand for its CV.
        marking = np.minimum((arrays["recaptured"] + 0.5)[now] / (catch * efficiency), 1)
        others = np.argsort(-expected, kind="stable")
        streams = np.append(arrays["stream"][now], others[~np.isin(others, arrays["stream"][now])])
        efficiency, marking = (np.resize(habit, len(streams)) for habit in (efficiency, marking))
        return cls(streams, efficiency, marking, len(now))


def advice(fits: list[LakeFit], rng: np.random.Generator, tag_cv: float = 0.2) -> pd.DataFrame:
    """For each number of further traps: the CV of the year's total from traps, the share of the
    spawners in the trapped streams and in the catch, and the transformer tags for a CV of `tag_cv`.
    """
    rows: list[dict[str, Any]] = []
    for fit in fits:
        if not fit.posterior.draws:
            rows.append(fit.keys | {"more_traps": 0, "quantity": "cv"})
            continue
        traps, own = Traps.of(fit), substream(rng, fit.lake.lake)
        draws = {name: values.repeat(_REPEATS, 0) for name, values in fit.posterior.draws.items()}
        runs = np.exp(own.normal(draws["log_latest"], draws["season_sd"][:, None]))[
            :, traps.streams
        ]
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
                recovered = examined / np.exp(draws["log_scale_transformer"])
                answers["tags_needed"] = summary(1 / (tag_cv**2 * recovered))
            added = fit.lake.streams[traps.streams[trapped - 1]] if trapped > traps.today else ""
            keys = fit.keys | {"more_traps": trapped - traps.today, "stream_added": added}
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
    return from_log(np.log(np.sqrt(np.expm1(sd**2))), np.sqrt(_REPEATS / (2 * len(left))))
