"""A simulated lake like Lake Huron, with the records that its trappers and taggers would keep."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from sealamprey.synthetic.simulation import Simulation
from sealamprey.synthetic.trapping import Trapping, as_tables, trapped

LAKE = "Simulated lake"
#: Each gear's mean trap efficiency. Their ratios are the true catchabilities.
EFFICIENCY = {"portable": 0.4, "electrical_weir": 0.22, "mechanical_weir": 0.46, "dam_trap": 0.55}
MEDIAN_AREA = 180
#: The streams that had weirs, beside those where fish are marked.
WEIR_STREAMS = 7
#: One season in ten has a mishap.
USUAL_TRAPPING = Trapping(floods=0.04, closures=0.04, dead_batches=0.02)


@dataclass(frozen=True)
class Lake:
    """The truth behind a simulated lake. SDs are on the log scale."""

    streams: int = 70
    first_year: int = 1959
    last_year: int = 2004
    marked_streams: int = 12
    first_marked_year: int = 1977
    #: The shares of the seasons without marking, and lost to floods and breakdowns.
    unmarked_seasons: float = 0.15
    lost_seasons: float = 0.04
    secondary_share: float = 0.3
    secondary_discount: float = 0.12
    #: A stream's share of the run follows its watershed area to this power ...
    area_exponent: float = 0.9
    #: ... times a lasting effect of its own, and one that changes from year to year.
    stream_sd: float = 0.5
    stream_year_sd: float = 0.3
    #: The degrees of freedom of the lasting effects, for heavy tails at the same SD. 0: normal.
    stream_df: float = 0.0
    #: The SD of each year's step in a random walk, by which the streams' runs drift apart.
    stream_drift_sd: float = 0.0
    #: The log run gains this times the square of the log of area ÷ the median area.
    area_curvature: float = 0.0
    #: The largest primary stream's run is so many times what it would be, as the St. Marys' is.
    giant: float = 1.0
    #: Where traps stand: by chance, favouring large watersheds or not; on the largest watersheds;
    #: or on the streams with the largest runs.
    trap_sites: Literal["large", "random", "largest", "best_runs"] = "large"
    #: The SD of the error with which the largest runs are judged.
    judging_sd: float = 0.0
    #: The log of a northern stream's run over a southern one's.
    north_effect: float = 0.0
    #: The lasting and yearly SDs of a trap's efficiency, on the logit scale.
    trap_sd: float = 0.3
    trap_year_sd: float = 0.25
    #: The SD of each gear's own lasting effect in each stream, on that scale too.
    gear_site_sd: float = 0.0
    trapping: Trapping = USUAL_TRAPPING
    #: The range of the streams' shares of the catch that is marked. It starts at the least that
    #: Young (2005, chapter 3) gives, and marks 5% of the run, as Lake Huron's trappers do.
    marked_shares: tuple[float, float] = (0.05, 0.2)
    #: The SD of the seasons' trends in efficiency, about that of `trapping`.
    efficiency_trend_sd: float = 0.7

    lag: int = 6
    log_alpha: float = 2.5
    beta: float = 9e-6
    weight_effect: float = 0.008
    treatment_effect: float = -4e-4
    sigma: float = 0.35

    #: The shares of transformers and of parasitic juveniles that live to spawn.
    survival: tuple[float, float] = (0.45, 0.7)
    survival_sd: tuple[float, float] = (0.1, 0.1)
    #: The share of the coded wire tags that are shed, or whose fish die of the tagging.
    tag_loss: float = 0.0
    #: Wounds on 100 lake trout for each spawner, and its SD among years.
    wounding: float = 5e-5
    wounding_sd: float = 0.25


def simulate_lake(lake: Lake, rng: np.random.Generator) -> Simulation:
    years = np.arange(lake.first_year, lake.last_year + 1)
    streams, attraction = _streams(lake, rng)
    gears = _gears(lake, streams, attraction, years, rng)
    biology = _biology(years, rng)
    treatments = _treatments(streams, years, rng)
    treated = treatments.groupby("year")["area_ha"].sum().reindex(years, fill_value=0).to_numpy()
    weight = biology["weight_g"].to_numpy()
    mean_weight = weight[: -lake.lag].mean() if len(years) > lake.lag else weight.mean()
    trap_effect = rng.normal(0, lake.trap_sd, lake.streams)
    marked_share = rng.uniform(*lake.marked_shares, lake.streams)
    site_effect = {
        gear: trap_effect + rng.normal(0, lake.gear_site_sd, lake.streams)
        for gear in EFFICIENCY
        if lake.gear_site_sd
    }

    spawners = np.zeros(len(years) + lake.lag)
    spawners[: lake.lag] = 300_000 * rng.lognormal(0, lake.sigma, lake.lag)
    runs = np.zeros((len(years), lake.streams), int)
    examined = np.zeros_like(runs)
    seasons = []
    for i, year in enumerate(years):
        if lake.stream_drift_sd:
            attraction = attraction * rng.lognormal(0, lake.stream_drift_sd, lake.streams)
        share = attraction * rng.lognormal(0, lake.stream_year_sd, lake.streams)
        runs[i] = rng.multinomial(round(spawners[i]), share / share.sum())
        removed = 0
        for s in np.flatnonzero(gears[i] != ""):
            typical = EFFICIENCY[gears[i, s]]
            lasting = site_effect.get(gears[i, s], trap_effect)[s]
            logit = np.log(typical / (1 - typical)) + lasting + rng.normal(0, lake.trap_year_sd)
            marking = year >= lake.first_marked_year and "weir" not in gears[i, s]
            marking = marking and (len(years) == 1 or rng.random() < 1 - lake.unmarked_seasons)
            trend = rng.normal(lake.trapping.efficiency_trend, lake.efficiency_trend_sd)
            trapping = replace(
                lake.trapping, marked_share=marked_share[s] * marking, efficiency_trend=trend
            )
            record = trapped(runs[i, s], logit, trapping, rng)
            seasons.append(
                replace(record, stream=streams["stream"][s], year=int(year), gear=gears[i, s])
            )
            season = record.counts
            examined[i, s] = season.caught.sum() - season.recaptured.sum()
            removed += season.caught.sum() - season.marked.sum() * (
                lake.trapping.marked_at == "trap"
            )
        stock = (runs[i].sum() - removed) * biology["proportion_female"][i]
        growth = lake.log_alpha - lake.beta * stock + lake.weight_effect * (weight[i] - mean_weight)
        growth += lake.treatment_effect * treated[i + lake.lag - 5 : i + lake.lag - 1].sum()
        spawners[i + lake.lag] = stock * np.exp(growth + rng.normal(0, lake.sigma))

    totals = pd.DataFrame({"year": years, "spawners": runs.sum(axis=1)})
    stages = ("transformer", "parasitic")
    for stage, survival, sd in zip(stages, lake.survival, lake.survival_sd, strict=True):
        alive = np.minimum(survival * rng.lognormal(0, sd, len(years)), 1)
        totals[stage] = np.ceil(totals["spawners"] / alive).astype(int)
    catches, recaptures = as_tables(seasons)
    tables = {
        "streams": streams,
        "trap_catches": catches.drop(columns="lake"),
        "recaptures": recaptures.drop(columns="lake"),
        "stream_treatments": treatments,
        "spawner_biology": biology,
        **_tags(totals, examined, streams["stream"], lake.tag_loss, rng),
        "wounding_rates": _wounding(lake, totals.tail(20), rng),
    }
    by_stream = {
        "stream": np.tile(streams["stream"], len(years)),
        "year": years.repeat(lake.streams),
    }
    truth = {
        "truth_lake": totals,
        "truth_streams": pd.DataFrame(by_stream | {"run": runs.ravel()}),
        "truth_parameters": _parameters(lake),
    }
    return Simulation(
        *({name: _with_lake(t) for name, t in group.items()} for group in (tables, truth))
    )


def _with_lake(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(lake=LAKE)[["lake", *table.columns]]


def _streams(lake: Lake, rng: np.random.Generator) -> tuple[pd.DataFrame, np.ndarray]:
    area = rng.lognormal(np.log(MEDIAN_AREA), 1.1, lake.streams).round(1) + 1
    secondary = rng.permutation(lake.streams) < lake.secondary_share * lake.streams
    streams = pd.DataFrame(
        {
            "stream": [f"S{number:02}" for number in range(1, lake.streams + 1)],
            "watershed_km2": area,
            "discharge_m3s": (0.011 * area * rng.lognormal(0, 0.2, lake.streams)).round(3),
            "region": rng.choice(["north", "south"], lake.streams),
            "producer": np.where(secondary, "secondary", "primary"),
        }
    )
    size = (area * np.where(secondary, lake.secondary_discount, 1)) ** lake.area_exponent
    size *= np.exp(lake.north_effect * (streams["region"] == "north").to_numpy())
    size *= np.exp(lake.area_curvature * np.log(area / MEDIAN_AREA) ** 2)
    size[np.argmax(area * ~secondary)] *= lake.giant
    if lake.stream_df:
        scale = lake.stream_sd * np.sqrt(1 - 2 / lake.stream_df)
        return streams, size * np.exp(scale * rng.standard_t(lake.stream_df, lake.streams))
    return streams, size * rng.lognormal(0, lake.stream_sd, lake.streams)


def _trap_sites(
    lake: Lake, streams: pd.DataFrame, attraction: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """The primary streams that get traps: first those where fish are marked, then the weirs."""
    area, count = streams["watershed_km2"].to_numpy(), lake.marked_streams + WEIR_STREAMS
    primary = (streams["producer"] == "primary").to_numpy()
    if lake.trap_sites in ("large", "random"):
        appeal = area ** (0.7 if lake.trap_sites == "large" else 0) * primary
        return rng.choice(lake.streams, count, replace=False, p=appeal / appeal.sum())
    if lake.judging_sd:
        attraction = attraction * rng.lognormal(0, lake.judging_sd, lake.streams)
    rank = {"largest": -area, "best_runs": -attraction}[lake.trap_sites]
    return np.argsort(np.where(primary, rank, np.inf))[:count]


def _gears(
    lake: Lake,
    streams: pd.DataFrame,
    attraction: np.ndarray,
    years: np.ndarray,
    rng: np.random.Generator,
) -> np.ndarray:
    """The gear fished in each year (rows) and stream, or ""."""
    chosen = _trap_sites(lake, streams, attraction, rng)
    marked, weirs = np.split(chosen, [lake.marked_streams])
    streams["index"] = np.isin(np.arange(lake.streams), marked[:6])
    gears = np.full((len(years), lake.streams), "", dtype=object)
    gears[np.ix_(years <= 1980, weirs[:6])] = "electrical_weir"
    gears[np.ix_(years < 1977, marked[:3])] = "electrical_weir"
    gears[(years == 1965) | ((years >= 1977) & (years <= 1981)), weirs[6]] = "mechanical_weir"
    gears[np.ix_(years >= 1977, marked)] = "portable"
    gears[np.ix_(years >= 1981, marked[-2:])] = "dam_trap"
    if len(years) > 1:
        gears[rng.random(gears.shape) < lake.lost_seasons] = ""
    return gears


def _biology(years: np.ndarray, rng: np.random.Generator) -> pd.DataFrame:
    female = 0.45 + 0.18 * np.exp(-(((years - 1975) / 8) ** 2)) + rng.normal(0, 0.02, len(years))
    weight = 245 - 100 * np.exp(-np.abs(years - 1959) / 12) + rng.normal(0, 10, len(years))
    return pd.DataFrame(
        {"year": years, "proportion_female": female.round(3), "weight_g": weight.round(1)}
    )


def _treatments(streams: pd.DataFrame, years: np.ndarray, rng: np.random.Generator) -> pd.DataFrame:
    """Primary streams are treated about every fourth year, as a budget that wanders allows."""
    primary = streams[streams["producer"] == "primary"]
    habitat = 2600 * np.sqrt(primary["watershed_km2"]) / np.sqrt(primary["watershed_km2"]).sum()
    effort = np.clip((years - 1957) / 12, 0.1, 1) * (
        1 + 0.45 * np.sin(years / 2.6 + rng.uniform(0, 7))
    )
    year, stream = np.nonzero(rng.random((len(years), len(primary))) < effort[:, None] / 4)
    names, areas = primary["stream"].to_numpy(), habitat.round(1).to_numpy()
    return pd.DataFrame({"stream": names[stream], "year": years[year], "area_ha": areas[stream]})


def _tags(
    totals: pd.DataFrame,
    examined: np.ndarray,
    names: pd.Series,
    loss: float,
    rng: np.random.Generator,
) -> dict[str, pd.DataFrame]:
    """Tags go out in the last fifteen feeding years: each stage in two years of three."""
    releases, recoveries = [], []
    for i in range(max(len(totals) - 15, 0), len(totals)):
        left_out = (totals["year"].iloc[-1] - totals["year"][i]) % 3
        for k, stage in enumerate(("transformer", "parasitic"), start=1):
            if left_out != k:
                cohort, alive = (totals["year"][i] - 1, stage), totals[stage][i]
                released = int(min(rng.integers(500, 1800), alive))
                with_traps = np.flatnonzero(examined[i])
                groups = [*examined[i, with_traps], alive - examined[i].sum()]
                kept = rng.binomial(released, 1 - loss) if loss else released
                recovered = rng.multivariate_hypergeometric(groups, kept)
                releases.append((*cohort, released))
                recoveries += [
                    (*cohort, names[s], examined[i, s], recovered[j])
                    for j, s in enumerate(with_traps)
                ]
    keys = ["feeding_year", "stage"]
    return {
        "tag_releases": pd.DataFrame(releases, columns=[*keys, "released"]),
        "tag_recoveries": pd.DataFrame(
            recoveries, columns=[*keys, "stream", "examined", "recovered"]
        ),
    }


def _wounding(lake: Lake, totals: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    hundreds = rng.integers(3, 12, len(totals))
    rate = lake.wounding * totals["spawners"] * rng.lognormal(0, lake.wounding_sd, len(totals))
    wounds = rng.poisson(rate * hundreds)
    rates = {"wounds_per_100_fish": wounds / hundreds, "se": np.sqrt(wounds) / hundreds}
    return totals[["year"]].assign(**rates).round(3)


def _parameters(lake: Lake) -> pd.DataFrame:
    names = ("log_alpha", "beta", "weight_effect", "treatment_effect", "sigma", "area_exponent")
    values = {name: getattr(lake, name) for name in names}
    values |= {f"catchability_{gear}": e / EFFICIENCY["portable"] for gear, e in EFFICIENCY.items()}
    return pd.DataFrame({"parameter": list(values), "value": list(values.values())})
