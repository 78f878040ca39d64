"""Simulated streams with known spawners, and the surveys of their young."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sealamprey.synthetic.simulation import Simulation

PLOT_M2 = 5.0


@dataclass(frozen=True)
class Streams:
    """Patterned on Jones and others (2003). Variances are on the log scale."""

    streams: int = 17
    years: int = 3
    log_alpha: float = 4.53
    beta: float = 0.129
    within_variance: float = 1.5
    among_variance: float = 1.0
    #: Type 2 habitat's density over type 1's, and the negative binomial size of a plot's catch.
    type_2_worth: float = 0.3
    evenness: float = 1.5
    #: How much longer the first cohort after a treatment is than the second, on average.
    head_start_mm: float = 2.0


def simulate_streams(truth: Streams, rng: np.random.Generator) -> Simulation:
    parts: dict[str, list[pd.DataFrame]] = {}
    for number in range(1, truth.streams + 1):
        stream = {"stream": f"Creek {number:02}"}
        about = {"length_m": rng.integers(2000, 9000), "temperature": rng.choice(["warm", "cool"])}
        about["alkalinity"] = rng.choice(["low", "high"])
        width, shares = rng.uniform(3, 9), rng.dirichlet([6, 12, 20])
        effect = rng.normal(0, np.sqrt(truth.among_variance))
        for year in range(1997, 1997 + truth.years):
            survey = _survey(truth, about, width, shares, effect, rng)
            for name, table in survey.items():
                parts.setdefault(name, []).append(table.assign(**stream, year=year))
        parts.setdefault("cohort_lengths", []).append(_cohorts(truth, rng).assign(**stream))
    tables = {name: pd.concat(frames, ignore_index=True) for name, frames in parts.items()}
    return Simulation(tables, {"truth_yearlings": tables.pop("truth_yearlings")})


def _survey(
    truth: Streams,
    about: dict,
    width: float,
    shares: np.ndarray,
    effect: float,
    rng: np.random.Generator,
) -> dict[str, pd.DataFrame]:
    habitat = about["length_m"] * width * (shares[0] + truth.type_2_worth * shares[1])
    females, sterile = (
        int(np.ceil(habitat / 100 * rng.lognormal(1.0, 1.3))),
        3 * (rng.random() < 0.25),
    )
    effective = females / (1 + sterile)
    noise = effect + rng.normal(0, np.sqrt(truth.within_variance))
    yearlings = effective * np.exp(truth.log_alpha - truth.beta * 100 * effective / habitat + noise)

    widths = width * rng.gamma(25, 1 / 25, rng.integers(47, 143))
    metres = np.floor(100 * widths[:, None] * rng.dirichlet(3 * shares, len(widths))) / 100
    transects = {"transect": np.arange(len(widths)) + 1, "width_m": np.ceil(100 * widths) / 100}
    kinds = np.repeat([1, 2], [len(widths) // 2 - 12, 12])
    mean = PLOT_M2 * yearlings / habitat * np.where(kinds == 1, 1, truth.type_2_worth)
    young = rng.negative_binomial(truth.evenness, truth.evenness / (truth.evenness + mean))
    older, size, samples = rng.poisson(0.3 * mean), rng.uniform(38, 52), np.arange(len(kinds)) + 1
    lengths = np.append(rng.normal(size, 5, young.sum()), rng.normal(size + 36, 8, older.sum()))
    counts = {
        "females": females,
        "sterile_males": sterile * females,
        "yearling_max_mm": round(size + 16),
    }
    return {
        "recruitment_surveys": pd.DataFrame([about | counts]),
        "habitat_transects": pd.DataFrame(transects).assign(
            type_1_m=metres[:, 0], type_2_m=metres[:, 1]
        ),
        "backpack_plots": pd.DataFrame({"sample": samples, "habitat": kinds, "area_m2": PLOT_M2}),
        "backpack_lengths": pd.DataFrame(
            {
                "sample": np.tile(samples, 2).repeat(np.append(young, older)),
                "length_mm": lengths.round(),
            }
        ),
        "truth_yearlings": pd.DataFrame({"yearlings": [round(yearlings, 1)]}),
    }


def _cohorts(truth: Streams, rng: np.random.Generator) -> pd.DataFrame:
    """Some surveys come at another time of year, catch few, or find the cohorts overlapping."""
    year, usual = int(rng.integers(1988, 1994)), rng.uniform(40, 60)
    first, second = usual + rng.normal([truth.head_start_mm, 0], 4)
    dates = [
        pd.Timestamp(year + n, 6, 15) + pd.Timedelta(days=int(rng.normal(0, 9))) for n in (2, 3)
    ]
    groups = [(dates[0], first), (dates[1], second), (dates[1], first + rng.uniform(18, 50))]
    frames = [
        pd.DataFrame(
            {
                "date": f"{date:%Y-%m-%d}",
                "length_mm": rng.normal(mean, 5, rng.integers(20, 150)).round(),
            }
        )
        for date, mean in groups
    ]
    return pd.concat(frames).assign(treatment_year=year)
