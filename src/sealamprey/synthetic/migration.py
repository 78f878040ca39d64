"""Tagged lampreys on the St. Marys network of Holbrook (2015), chapter 3, with their detections.

The network is the paper's. The coordinates are rough, and every chance is invented.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy.special import expit

from sealamprey.synthetic.simulation import Simulation
from sealamprey.telemetry.detections.arrivals import STOP
from sealamprey.telemetry.detections.network import DOWN, UP, Network

SITES = pd.DataFrame(
    [
        (site, below, role, latitude, longitude)
        for site, downstream, role, latitude, longitude in [
            ("MNS", [""], "release", 46.17, -84.12),
            ("NCH", [""], "release", 46.28, -84.03),
            ("LRC", ["MNS"], "receiver", 46.25, -84.20),
            ("RNS", ["MNS"], "receiver", 46.26, -84.11),
            ("URC", ["LRC"], "receiver", 46.31, -84.23),
            ("MNB", ["RNS", "NCH"], "receiver", 46.33, -84.17),
            ("DCK", ["RNS", "NCH"], "receiver", 46.37, -84.11),
            ("ISL", ["URC", "MNB"], "receiver", 46.46, -84.29),
            ("ECH", ["DCK"], "receiver", 46.49, -84.04),
            ("ECT", ["ECH"], "trap", 46.56, -83.99),
            ("GRM", ["DCK"], "receiver", 46.51, -84.13),
            ("GRD", ["GRM"], "receiver", 46.58, -84.11),
            ("BLL", ["GRM"], "receiver", 46.54, -84.21),
            ("RTR", ["BLL"], "receiver", 46.59, -84.23),
            ("CKI", ["BLL"], "receiver", 46.51, -84.28),
            ("SSM", ["ISL", "CKI"], "receiver", 46.51, -84.36),
            ("SMT", ["SSM"], "trap", 46.56, -84.37),
            ("OVP", ["SSM"], "above_dam", 46.49, -84.43),
            ("BRS", ["OVP"], "receiver", 46.45, -84.49),
        ]
        for below in downstream
    ],
    columns=["site", "downstream", "role", "latitude", "longitude"],
)
#: The weight of each next site for a fish that is heading up. Other moves have `Migration.astray`.
ONWARD: dict[str, dict[str, float]] = {
    "MNS": {"RNS": 0.66, "LRC": 0.34},
    "NCH": {"DCK": 0.85, "MNB": 0.15},
    "RNS": {"MNB": 0.9, "DCK": 0.1},
    "LRC": {"URC": 1},
    "URC": {"ISL": 1},
    "MNB": {"ISL": 1},
    "ISL": {"SSM": 1},
    "GRM": {"BLL": 0.75, "GRD": 0.25},
    "BLL": {"CKI": 0.87, "RTR": 0.13},
    "CKI": {"SSM": 1},
    "SSM": {"ISL": 0.78, "SMT": 0.2, "OVP": 0.01},
    "ECH": {"ECT": 0.7, "DCK": 0.3},
    "OVP": {"BRS": 1},
}
STOPPING = {"ECH": 0.7, "GRD": 0.92, "RTR": 0.92, "BRS": 1.0, "OVP": 0.5}


@dataclass(frozen=True)
class Migration:
    years: tuple[int, ...] = (2010, 2011, 2012)
    fish_a_year: int = 364
    astray: float = 0.01
    #: The chance of being detected in passing, where it is not `detection`.
    detection: float = 0.995
    weak_receivers: dict[str, float] = field(default_factory=lambda: {"CKI": 0.85, "BLL": 0.95})
    #: A fish's false detections, and its chance of being heard at a distant site during a visit.
    false_detections: float = 0.15
    echo: float = 0.01


def entering_echo(day: np.ndarray | float) -> np.ndarray:
    """Of the fish that go up from DCK, by day of the year."""
    return expit(-1.4 + 0.05 * (day - 145))


def stopping(site: str, direction: str, day: np.ndarray | float) -> np.ndarray:
    """SSM stops most fish in mid-season, and ISL ever more."""
    if site == "SSM":
        return expit(-1.4 + 2.2 * np.exp(-(((day - 152) / 12) ** 2)))
    if site == "ISL":
        return expit(-1.4 + 0.05 * (day - 150))
    return np.asarray(STOPPING.get(site, 0.04 if direction == UP else 0.3) + 0 * day)


def simulate_migration(truth: Migration, rng: np.random.Generator) -> Simulation:
    network = Network.of(SITES)
    moves, fish, visits = network.moves(0), [], []
    for year in truth.years:
        for number in range(truth.fish_a_year):
            animal, start = f"{year}-{number + 1:03}", ("MNS", "NCH")[number % 2]
            day = 118 + 8 * (number // 2 % 6) + 0.9
            track = list(_track(start, day, truth, network, moves, rng))
            visits += [(animal, year, *visit) for visit in track]
            site, _, caught, *_ = track[-1]
            trapped = site in network.having("trap")
            fish.append((animal, year, start, day, site * trapped, caught if trapped else np.nan))
    columns = ["animal_id", "year", "site", "direction", "day", "next", "chance_of_stop"]
    arrivals = pd.DataFrame(visits, columns=columns)
    tagged = pd.DataFrame(
        fish, columns=["animal_id", "year", "release_site", "released", "trap_site", "caught"]
    )
    daily = _daily_catches(tagged.dropna(subset="caught"), rng)
    for name in ("released", "caught"):
        tagged[name] = _times(tagged["year"], tagged[name])
    receivers = network.sites.index[~network.sites["role"].isin(["release", "trap"])]
    rates = pd.Series(truth.detection, receivers)
    rates.update(pd.Series(truth.weak_receivers))
    tables = {
        "detections": _detections(arrivals, rates, truth, rng),
        "sites": SITES,
        "tagged_fish": tagged.drop(columns="year"),
        "river_conditions": _conditions(truth.years, rng),
        "daily_catches": daily,
    }
    return Simulation(
        tables,
        {
            "truth_arrivals": arrivals.round(4),
            "truth_detection": rates.rename_axis("site").reset_index(name="detection"),
        },
    )


def _track(
    site: str,
    day: float,
    truth: Migration,
    network: Network,
    moves: dict[str, dict[str, str]],
    rng: np.random.Generator,
) -> Iterator[tuple[str, str, float, str, float]]:
    direction, released = UP, True
    while site in moves:
        stop = 0.0 if released else float(stopping(site, direction, day))
        if rng.random() < stop:
            yield site, direction, day, STOP, stop
            return
        usual = ONWARD.get(site, {})
        if site == "DCK":
            usual = {"ECH": float(entering_echo(day)), "GRM": 1 - float(entering_echo(day))}
        astray = 0 if released else truth.astray
        weights = np.array([usual.get(other, astray) for other in moves[site]])
        onward = list(moves[site])[rng.choice(len(weights), p=weights / weights.sum())]
        yield site, direction, day, onward, stop
        lingering = 6 if site == "SSM" or (site, direction) == ("ISL", DOWN) else 0.6
        day += 0.1 + network.metres(site, onward) / 30_000 + rng.exponential(lingering)
        site, direction, released = onward, moves[site][onward], False
    yield site, direction, day, STOP, 1.0


def _times(year: pd.Series, day: pd.Series) -> pd.Series:
    start = pd.to_datetime(year.astype(str), format="%Y")
    times = start + pd.to_timedelta((86_400 * (day - 1)).round(), unit="s")
    return times.dt.strftime("%Y-%m-%d %H:%M:%S").fillna("").astype(str)


def _detections(
    arrivals: pd.DataFrame, rates: pd.Series, truth: Migration, rng: np.random.Generator
) -> pd.DataFrame:
    """A few pings at each visit that is heard, two for an echo, and one alone for a false one."""
    heard = arrivals[rng.random(len(arrivals)) < arrivals["site"].map(rates).fillna(0)]
    echoes = heard[rng.random(len(heard)) < truth.echo]
    echoes = echoes.assign(site=np.where(echoes["site"] == "SSM", "ISL", "SSM"), pings=2)
    false = heard.drop_duplicates("animal_id")
    false = false[rng.random(len(false)) < truth.false_detections]
    false = false.assign(site="BRS", day=false["day"] + rng.uniform(1, 30, len(false)), pings=1)
    heard = heard.assign(pings=rng.integers(4, 9, len(heard)))
    visits = pd.concat([heard, echoes.assign(day=echoes["day"] + 90 / 86_400), false])
    visits = visits.reset_index(drop=True)
    pings = visits.loc[visits.index.repeat(visits["pings"])]
    day = pings["day"] + pings.groupby(level=0).cumcount() * 60 / 86_400
    table = pd.DataFrame(
        {
            "animal_id": pings["animal_id"],
            "detection_timestamp_utc": _times(pings["year"], day),
            "glatos_array": pings["site"],
            "transmitter_codespace": "A69-1601",
            "transmitter_id": pings["animal_id"].str.replace("-", ""),
            "receiver_sn": pings["site"] + "-1",
        }
    )
    return table.sort_values("detection_timestamp_utc", kind="stable", ignore_index=True)


def _conditions(years: tuple[int, ...], rng: np.random.Generator) -> pd.DataFrame:
    days = pd.DataFrame(
        {"year": np.repeat(years, 110), "day": np.tile(np.arange(110, 220), len(years))}
    )
    warmth = rng.normal(0, 1, len(years)).repeat(110) + rng.normal(0, 0.4, len(days))
    return pd.DataFrame(
        {
            "date": _times(days["year"], days["day"]).str[:10],
            "temperature_c": (4 + 0.14 * (days["day"] - 110) + warmth).round(1),
            "discharge_m3s": rng.lognormal(np.log(1600), 0.15, len(days)).round(),
        }
    )


def _daily_catches(caught: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """Untagged fish come four days after the tagged ones."""
    frames = []
    for (site, year), fish in caught.groupby(["trap_site", "year"]):
        others = rng.choice(fish["caught"], 200 * len(fish))
        others = (others + rng.normal(4, 5, len(others))).astype(int)
        counts = {"unmarked": pd.Series(others), "acoustic": fish["caught"].astype(int)}
        days = pd.DataFrame({name: days.value_counts() for name, days in counts.items()})
        days = days.fillna(0).astype(int).sort_index().rename_axis("day").reset_index()
        dates = _times(pd.Series(year, days.index), days["day"]).str[:10]
        frames.append(days.assign(date=dates, trap_site=site)[["date", "trap_site", *counts]])
    if not frames:
        return pd.DataFrame(columns=["date", "trap_site", "unmarked", "acoustic"])
    return pd.concat(frames, ignore_index=True)
