"""Whether `ok` keeps its promise in thin, lopsided and gappy studies of recruitment."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from benchmarks.measure import record
from benchmarks.migrations import checked
from sealamprey.recruitment.compensation.curve import compensation_tests
from sealamprey.recruitment.compensation.stream_classes import by_class
from sealamprey.recruitment.compensation.variance import variance_split
from sealamprey.recruitment.compensation.yearlings import TABLES, Surveys, recruitment
from sealamprey.recruitment.ricker import pairs
from sealamprey.recruitment.ricker.bootstrap import bootstrap, bootstrap_parameters
from sealamprey.recruitment.ricker.compensation_ratio import compensation_ratios
from sealamprey.recruitment.ricker.fit import Fit, fit_models
from sealamprey.recruitment.ricker.parameters import parameters
from sealamprey.recruitment.ricker.reference_points import maximum_yield, reference_points
from sealamprey.synthetic.streams import Streams, simulate_streams

SERIES, STUDIES = range(10_000, 10_400), range(10_000, 10_100)
#: An estimate is far off if the truth is outside its interval, and over this factor away.
FAR = 2
BETA, FEMALE, SCALE, LAG = 8e-6, 0.5, 50_000, 6
COLUMNS = ["result", "estimate", "lower", "upper", "status", "truth"]


@dataclass(frozen=True)
class Record:
    """How a lake was counted. The defaults are as the fit assumes."""

    years: int = 46
    #: The first spawners, as a multiple of the equilibrium.
    start: float = 1
    #: The correlation of one year's luck in recruitment with the next's.
    persistence: float = 0
    #: The SD of the log of CPE's error.
    count_error: float = 0
    #: The shares of the years that have no catch, and that were not fished.
    zeros: float = 0
    gaps: float = 0
    index_years: int = 20

    @classmethod
    def thin(cls, rng: np.random.Generator) -> "Record":
        return cls(
            years=rng.integers(9, 51),
            start=rng.choice([0.05, 1, 1, 3]),
            persistence=rng.choice([0, 0, 0.6]),
            count_error=rng.uniform(0, 0.3),
            zeros=rng.choice([0, 0, 0, 0.05]),
            gaps=rng.choice([0, 0, 0.3]),
            index_years=rng.choice([3, 5, 20]),
        )


def simulate_series(
    rng: np.random.Generator, counts: Record | None = None
) -> tuple[pd.DataFrame, dict[str, float]]:
    """The pairs of a lake, and their truth. Without `counts`, the record is a thin one."""
    counts = counts or Record.thin(rng)
    years, log_alpha, sigma = counts.years, rng.uniform(1, 2.8), rng.uniform(0.15, 0.9)
    equilibrium = (log_alpha + np.log(FEMALE)) / (BETA * FEMALE)
    spawners = list(equilibrium * counts.start * rng.lognormal(0, sigma, LAG))
    luck = rng.normal()
    for year in range(years - LAG):
        luck = counts.persistence * luck + np.sqrt(1 - counts.persistence**2) * rng.normal()
        stock = FEMALE * spawners[year]
        spawners.append(stock * np.exp(log_alpha - BETA * stock + sigma * luck))

    lake = pd.DataFrame({"lake": "", "year": 1970 + np.arange(years), "spawners": spawners})
    counted = lake["spawners"] / SCALE * rng.lognormal(0, counts.count_error, years)
    counted[rng.random(years) < counts.zeros] = 0
    cpe = lake.assign(estimate=counted, se=counts.count_error * counted, removed=0.0)
    cpe = cpe[(rng.random(years) > counts.gaps) | (cpe.index == 0)]
    index = lake.assign(spawners=lake["spawners"] * rng.lognormal(0, 0.25, years))
    biology = lake.assign(proportion_female=FEMALE, weight_g=np.nan)
    paired = pairs.pairs_from_cpe(cpe, biology, index.tail(counts.index_years))

    beta = BETA * (SCALE if paired["units"].iloc[0] == "cpe" else 1)
    best = maximum_yield(log_alpha, beta, proportion_female=FEMALE)
    recent_stock = FEMALE * lake.loc[cpe.index[-10:], "spawners"].mean()
    truth = {"log_alpha": log_alpha, "beta": beta, "ratio": np.exp(BETA * recent_stock / 2)}
    truth |= {name: float(value) for name, value in vars(best).items()}
    return pairs.with_covariates(paired, biology, None), truth


def series_estimates(fits: list[Fit], rng: np.random.Generator) -> Iterator[pd.DataFrame]:
    """Each table, with the name of each row's `result` and of its `truth`."""
    replicates = bootstrap(fits).run(400, rng)
    for how, table in (
        ("asymptotic", parameters(fits)),
        ("bootstrap", bootstrap_parameters(fits, replicates)),
    ):
        yield table.assign(result=f"{how} " + table["parameter"], truth=table["parameter"])
    points = reference_points(fits, replicates).query("method == 'recommended'")
    yield points.assign(result=points["quantity"], truth=points["quantity"])
    ratios = compensation_ratios(fits, replicates, [0.5])
    yield ratios.assign(result="compensation ratio", truth="ratio")


def series(seed: int, counts: Record | None = None) -> pd.DataFrame:
    rng = np.random.default_rng(seed)
    paired, truth = simulate_series(rng, counts)
    rows = pd.concat(table[COLUMNS] for table in series_estimates(fit_models(paired), rng))
    return rows.assign(truth=rows["truth"].map(truth).astype(float))


def thin_surveys(rng: np.random.Generator) -> tuple[Surveys, pd.DataFrame, Streams]:
    """1 to 12 streams over 1 to 8 years, with as few as a twentieth of the plots and transects."""
    streams = int(rng.integers(1, 13))
    truth = Streams(
        streams=streams,
        years=int(rng.integers(1, min(36 // streams, 8) + 1)),
        log_alpha=rng.uniform(3, 5),
        among_variance=rng.choice([0.1, 1]),
    )
    simulation = simulate_streams(truth, rng)
    tables, kept = dict(checked(simulation)), rng.choice([0.05, 0.2, 1])
    for name in ("habitat_transects", "backpack_plots"):
        tables[name] = tables[name][rng.random(len(tables[name])) < kept]
    return Surveys(*(tables[name] for name in TABLES)), simulation.truth["truth_yearlings"], truth


def study(seed: int) -> pd.DataFrame:
    surveys, true_yearlings, truth = thin_surveys(np.random.default_rng(seed))
    yearlings = recruitment(surveys)
    fitted = compensation_tests(yearlings)
    parts = variance_split(yearlings, fitted)
    named = [
        fitted.assign(result=fitted["parameter"]),
        parts.assign(result=parts["component"]),
        by_class(yearlings).assign(result="log_alpha of a class"),
    ]
    true = {"log_alpha": truth.log_alpha, "log_alpha of a class": truth.log_alpha}
    true |= {"beta": truth.beta, "within_streams": truth.within_variance}
    true |= {"among_streams": truth.among_variance}
    tables = [table.assign(truth=table["result"].map(true)) for table in named]
    counted = yearlings.merge(true_yearlings.rename(columns={"yearlings": "truth"}))
    return pd.concat(table[COLUMNS] for table in [counted.assign(result="yearlings"), *tables])


def scored(rows: pd.DataFrame) -> pd.DataFrame:
    """The estimates that have a truth, with whether each covers it, and whether it is far off."""
    rows = rows.dropna(subset=["estimate", "truth"])
    missed = (rows["truth"] < rows["lower"]) | (rows["truth"] > rows["upper"])
    near = (rows["estimate"] / rows["truth"]).between(1 / FAR, FAR)
    return rows.assign(covers=~missed, far=missed & ~near, ok=rows["status"] == "ok")


def main() -> None:
    for kind, rows in (("series", map(series, SERIES)), ("streams", map(study, STUDIES))):
        for (result, ok), own in scored(pd.concat(rows)).groupby(["result", "ok"]):
            record(
                f"thin {kind}, {result}, {'ok' if ok else 'flagged'} ({len(own):,} estimates)",
                f"covers {own['covers'].mean():.1%}, far off {own['far'].mean():.1%}",
            )
