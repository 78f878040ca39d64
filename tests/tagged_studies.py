"""Small made-up studies, written as files and read like anyone's."""

from functools import cached_property

import numpy as np
import pandas as pd

from sealamprey.telemetry.detections import account
from sealamprey.telemetry.detections.network import Network
from sealamprey.telemetry.detections.tracks import Limits, track

CHAIN = "site,downstream,role\nramp,,release\nlow,ramp,\nmid,low,\ntop,mid,\n"
DAM = """site,downstream,role
ramp,,release
bridge,ramp,
creek,bridge,
lock,bridge,above_dam
pool,bridge,
box,pool,trap
"""
START = pd.Timestamp("2021-05-10 02:00")


def pings(tracks, days_apart=0):
    """A track lists sites, each with the second of three pings, or with those of all its pings."""
    rows = [
        (f"F{n:03}", START + pd.Timedelta(days=n * days_apart, seconds=second), site, "A", n, site)
        for n, visits in enumerate(tracks)
        for site, at in visits
        for second in (at + 40 * np.arange(3) if np.isscalar(at) else at)
    ]
    columns = ["animal_id", "detection_timestamp_utc", "glatos_array"]
    return pd.DataFrame(
        rows, columns=[*columns, "transmitter_codespace", "transmitter_id", "receiver_sn"]
    )


class Study:
    """`deployed` has, by site, the days between which its receiver was in the water."""

    def __init__(
        self, read, tracks, settings=None, *, sites=CHAIN, fish=None, limits=None, **river
    ):
        days = np.arange(len(tracks)) * river.get("days_apart", 0)
        heard = pings(tracks, river.get("days_apart", 0))
        for site, spans in river.get("deployed", {}).items():  # Nothing is heard outside them.
            day = (heard["detection_timestamp_utc"] - START) / pd.Timedelta(days=1)
            inside = [day.between(*span) for span in spans if span[1] is not None]
            heard = heard[(heard["glatos_array"] != site) | np.any(inside, axis=0)]
        if "latitudes" in river:
            heard = heard.assign(
                deploy_lat=heard["glatos_array"].map(river["latitudes"]), deploy_long=-84
            )
        tagged = pd.DataFrame({"animal_id": [f"F{n:03}" for n in range(len(tracks))]})
        tagged = tagged.assign(release_site="ramp", released=START + pd.to_timedelta(days, "D"))
        tables = {"detections": heard, "tagged_fish": tagged.assign(**fish or {})}
        if "deployed" in river:
            rows = [
                (site, site, *(None if d is None else START + pd.Timedelta(days=d) for d in span))
                for site, spans in river["deployed"].items()
                for span in spans
            ]
            columns = ["receiver_sn", "glatos_array", "deployed", "recovered"]
            tables["receivers"] = pd.DataFrame(rows, columns=columns)
        self.files = {name: table.to_csv(index=False) for name, table in tables.items()}
        self.files |= {"sites": sites} if sites else {}
        self.reading, self._limits = read(settings, **self.files), Limits(**limits or {})
        self.events = self.reading["detections"]

    @cached_property
    def tracking(self):
        tables = self.reading.study.tables
        network = Network.of(tables["sites"])
        return track(
            self.events, tables["tagged_fish"], network, self._limits, tables.get("receivers")
        )

    @property
    def tracks(self):
        return self.tracking.arrivals.groupby("animal_id")["site"].agg(" ".join).tolist()

    @property
    def counts(self):
        return account.filter_counts(self.events, self.tracking).set_index("filter")["detections"]

    @property
    def said(self):
        return " ".join(account.cautions(self.events, self.tracking))
