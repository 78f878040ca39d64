"""The large larvae in each unit at the end of the last season, whether or not it was surveyed.

Each survey's catch of each class (`catches`) is a Poisson count. Its log density is

    what the unit's treatments should have left (`recovery`)
    + terms that all units share, such as the class's own course after a treatment
    + the stream's level + the unit's + that of its cycle between two treatments
    + the strength of the cohort, which is the year in which its larvae are first large

So small larvae of an earlier survey tell of this year's large ones, and any survey of the level.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import special

from sealamprey.doubts.reasons import applying
from sealamprey.stats.grouped_counts import GroupedFit, Kernel, Pairs, fit_groups
from sealamprey.tributaries.catches import CLASSES, PRIOR_LARVAE, SurveyCatches, catches, habitat_m2
from sealamprey.tributaries.growth import parasites_by_year, waters
from sealamprey.tributaries.recovery import NEVER, Treated
from sealamprey.tributaries.units import M2_A_HECTARE, UNIT, real, with_defaults, with_units

#: This stands in for the user's efficiency of the backpack, with this SD of its log.
USUAL_EFFICIENCY, USUAL_EFFICIENCY_SD = 0.5, 0.3
#: SDs of the log of a unit's large larvae that no survey can tell. Judgements: for the gear's
#: efficiency there, and for growth over a whole season.
GEAR_SD, GROWTH_SD = 0.15, 0.4
#: Of the log of the share that a treatment leaves. A judgement.
SURVIVORS_SD = 0.5
#: Only a unit's last so many surveys count, and at most so many reaches share a stream's level.
MOST_SURVEYS, MOST_REACHES = 6, 8
#: With fewer surveys in all, a unit without its own has mostly the priors. A judgement.
FEW_SURVEYS = 10
#: The outlook takes each unit's usual larvae at so many years after a treatment.
USUAL_GAP = 4
#: Years since a treatment fall into classes that start at these.
_SINCE = np.array([1, 2, 3, 4, 5, 7, 11, NEVER])
_FAR_AHEAD = 1000
_FORECAST = ["year", "occupied", "log_mean", "own_variance", "gear_variance", "shared_variance"]
_FORECAST += ["parasite_share", "surveyed_large", "last_treated", "last_surveyed"]


def _same(*names: str) -> Kernel:
    return lambda pairs: np.all([np.equal(*pairs(name)) for name in names], axis=0)


def _near_cohorts(pairs: Pairs) -> np.ndarray:
    """The large of one year are partly those of the last, and growth blurs the cohorts."""
    return np.asarray(_same("unit")(pairs) * 0.6 ** np.abs(np.subtract(*pairs("cohort"))))


def _survivors(pairs: Pairs) -> np.ndarray:
    """Some treatments leave many more than others."""
    return np.asarray(_same("unit", "treated_in")(pairs) * np.multiply(*pairs("survivors")))


#: Each part of the log density, with the variance that is expected of it. The first two last.
PARTS: dict[str, tuple[Kernel, float]] = {
    "stream": (_same("group"), 0.6),
    "unit": (_same("unit"), 0.4),
    "survivors": (_survivors, SURVIVORS_SD**2),
    "cycle": (_same("unit", "cycle"), 0.2),
    "near_cohorts": (_near_cohorts, 0.3),
    "cohort": (_same("unit", "cohort"), 0.2),
    "other": (_same("unit", "year", "class"), 0.2),
}


def _sampling_error(pairs: Pairs) -> np.ndarray:
    of_survey = _same("survey")(pairs) * pairs("survey_variance")[0]
    return np.asarray(of_survey + _same("survey", "class")(pairs) * pairs("class_variance")[0])


@dataclass(frozen=True)
class Basin:
    #: From `units.with_defaults`.
    units: pd.DataFrame
    catches: SurveyCatches
    #: The table `stream_treatments`.
    history: pd.DataFrame
    #: The streams' mean, if the user gives it.
    growth_rate: float | None

    @cached_property
    def season(self) -> int:
        """The year of the last survey, or of the last treatment if that is later."""
        return int(max([*self.catches.surveys["year"], *self.treated.treatments["year"]]))

    @cached_property
    def treated(self) -> Treated:
        own = with_units(self.units, real(self.history))
        day = pd.to_datetime(own["treated_on"].replace("", None), format="ISO8601")
        day = day.dt.day_of_year.rename("date")
        treatments = day.groupby([own["unit"], own["year"]]).max().reset_index()
        return Treated(treatments, self.units, waters(self.growth_rate))

    @cached_property
    def surveys(self) -> pd.DataFrame:
        """With whether each came `after` a treatment of its own year.

        Where no dates tell, the catch does: that after a treatment is a small part of the usual.
        """
        own = self.catches.surveys.groupby("unit").tail(MOST_SURVEYS).reset_index(drop=True)
        treatments = self.treated.treatments.assign(is_treated=True)
        met = own[["unit", "year"]].merge(treatments, how="left")
        own["after"] = met["date"] <= own["day"]
        unsure = met["is_treated"].notna() & (met["date"] + own["day"]).isna()
        if unsure.any():
            own.loc[unsure, "after"] = self._chance_after(own, unsure.to_numpy()) > 0.5
        return own

    def _chance_after(self, surveys: pd.DataFrame, unsure: np.ndarray) -> np.ndarray:
        """A fit without these surveys says what each would have caught before the treatment."""
        rows = self._rows(surveys)
        hidden = unsure[rows["survey"]] & (rows["survey"] >= 0)
        fit = self._fitted(rows.assign(**{n: rows[n] * ~hidden for n in ("count", "exposure")}))
        rows = rows.assign(expected=rows["exposure"] * np.exp(fit.mean), sd=np.sqrt(fit.variance))
        own = rows[hidden & (rows["class"] < 2)].groupby("survey")
        caught, expected, sd = own["count"].sum(), own["expected"].sum(), own["sd"].mean()
        left = np.maximum(1 - self.units["kill"].to_numpy()[surveys["unit"][unsure]], 0.01)
        # The log of a count is about normal, with a variance of one over the count.
        spread = np.sqrt(sd**2 + 1 / (caught + 0.5))
        before, after = (
            np.log((caught + 0.5) / (expected * own + 0.5)) / spread for own in (1, left)
        )
        odds, share = ((before**2 - after**2) / 2).to_numpy(), 0.5
        for _ in range(20):  # How often an agency surveys after it treats, from all such surveys.
            chance = special.expit(odds + special.logit(share))
            share = (chance.sum() + 2) / (len(chance) + 4)
        return np.asarray(chance)

    def _rows(self, surveys: pd.DataFrame) -> pd.DataFrame:
        """One for each survey and class; then each unit's large larvae now, and its usual ones."""
        (left, survivors), plots = self.treated.left(surveys), surveys["effective_plots"]
        of_survey = np.log1p(self.catches.clumping / plots)
        of_class = (np.log1p(self.catches.large_clumping / plots) - of_survey).clip(lower=0)
        of_class += (GROWTH_SD * np.hypot(surveys["left"], 0.3 * surveys["day"].isna())) ** 2
        about = surveys[["unit", "year"]].assign(
            survey=surveys.index,
            since=self.treated.since(surveys),
            before=self.treated.since(surveys, 1),
            exposure=surveys["fished_m2"],
            survey_variance=of_survey,
            class_variance=of_class,
        )
        parts = [
            about.assign(
                count=surveys[name], left=left[:, n], survivors=survivors[:, n], **{"class": n}
            )
            for n, name in enumerate(CLASSES)
        ]
        now = pd.DataFrame({"unit": self.units.index, "year": self.season, "after": True})
        usual = now.assign(year=self.season + _FAR_AHEAD)
        every_few_years = (usual.assign(year=usual["year"] - n * USUAL_GAP) for n in (1, 2))
        for own, treated in (
            (now, self.treated),
            (usual, replace(self.treated, treatments=pd.concat(every_few_years))),
        ):
            left, survivors = treated.left(own)
            known = {"since": treated.since(own), "left": left[:, 0], "survivors": survivors[:, 0]}
            known["before"] = treated.since(own, 1)
            parts.append(own[["unit", "year"]].assign(survey=-1, **known))
        rows = pd.concat(parts, ignore_index=True).fillna(0)
        of_stream = self.units.groupby(["lake", "stream"])
        group = of_stream.ngroup() + len(self.units) * (of_stream.cumcount() // MOST_REACHES)
        # Survivors belong to the cycle in which they hatched.
        started = rows["since"].mask(rows["survivors"] > 0.5, rows["before"])
        # These errors are about means that are known.
        variance = rows["survey_variance"] + rows["class_variance"]
        variance += (SURVIVORS_SD * rows["survivors"]) ** 2
        return rows.assign(
            group=group.to_numpy()[rows["unit"]],
            treated_in=rows["year"] - rows["since"],
            cycle=(rows["year"] - started) * (started < NEVER),
            cohort=rows["year"] + rows["class"],
            offset=np.log(rows["left"]) - variance / 2,
        )

    def _fitted(self, rows: pd.DataFrame) -> GroupedFit:
        """The terms that all units share, each with the prior SD of its effects. Judgements."""
        units, is_usual = self.units.iloc[rows["unit"]], rows["year"] > self.season
        # Just after a treatment, a unit has what it had before, less the kill.
        is_just_treated, size = rows["since"] == 0, rows["class"].to_numpy()
        since = np.searchsorted(
            _SINCE, rows["since"].mask(is_just_treated, rows["before"]), "right"
        )
        lentic = units["lentic"].to_numpy()
        recent = self.treated.years_ago(
            rows.assign(year=rows["year"].clip(upper=self.season), after=False)
        )
        times = np.bincount(recent.loc[recent["ago"] <= 16, "moment"], minlength=len(rows))
        habitat = np.log(units["habitat_ha"].to_numpy(float))
        cohort = rows["cohort"].clip(lower=self.season - 12).mask(is_usual)
        factors = [(size, 1.5), (since, 0.5), (10 * since + size, 0.7), (units["lake"], 0.4)]
        factors += [(np.where(lentic, size, np.nan), 0.7), (cohort, 0.3)]
        factors.append((np.where(is_just_treated, size, np.nan), 0.3))
        terms = [(pd.get_dummies(np.asarray(own)).to_numpy(float), sd) for own, sd in factors]
        slopes = [(np.ones(len(rows)), 5), (lentic, 1.5), (habitat - habitat.mean(), 0.2)]
        slopes.append((np.log1p(times) - np.log1p(times).mean(), 0.7))
        slopes.append((is_just_treated, 0.4))
        terms += [(np.asarray(own, float)[:, None], sd) for own, sd in slopes]
        sds = np.concatenate([np.full(own.shape[1], sd) for own, sd in terms])
        design = np.hstack([own for own, _ in terms])
        return fit_groups(rows, design, sds, list(PARTS.values()), _sampling_error)

    def forecasts(self, m2: np.ndarray, efficiency: float | None) -> pd.DataFrame:
        """The units, with the lognormal of their large larvae, and what is known of each."""
        count, surveys = len(self.units), self.surveys
        fit = self._fitted(rows := self._rows(surveys))
        now, usual = slice(-2 * count, -count), slice(-count, None)
        catchable = (efficiency or USUAL_EFFICIENCY) / m2
        assumed = 0 if efficiency else USUAL_EFFICIENCY_SD**2
        # Unless it is given, the streams' mean growth is as unsure as one stream's.
        of_growth = 0 if self.growth_rate else (GROWTH_SD * surveys["left"].mean()) ** 2
        passing = fit.variances[3:].sum()
        latest = surveys.drop_duplicates("unit", keep="last").set_index("unit")
        latest = latest.reindex(self.units.index)
        since = rows["since"].to_numpy()[now]
        is_current = (latest["year"] == self.season) & ((since > 0) | latest["after"].eq(True))
        typical = self.catches.surveys[["fished_m2", "effective_plots"]].median()
        doubts = {
            "not_converged": not fit.converged,
            "no_catch": not surveys["larvae"].any(),
            "mostly_prior": ~is_current & (len(surveys) < FEW_SURVEYS),
            "unknown_treatments": not self.treated.treatments["year"].max() >= self.season - 2,
            "assumed_efficiency": not efficiency,
            "no_dates": is_current & latest["day"].isna(),
        }
        return self.units.assign(
            year=self.season + 1,
            habitat_ha=m2 / M2_A_HECTARE,
            occupied=fit.occupied[now] * surveys["larvae"].any(),
            log_mean=fit.mean[now] - of_growth / 2 - np.log(catchable),
            own_variance=fit.variance[now] - fit.shared_variance[now],
            gear_variance=GEAR_SD**2,
            shared_variance=fit.shared_variance[now] + assumed + of_growth,
            usual_log_mean=fit.mean[usual] + passing / 2 - np.log(catchable),
            usual_variance=np.maximum(
                fit.variance[usual] - fit.shared_variance[usual] - passing, 0
            ),
            caught_share=typical["fished_m2"] * catchable,
            sampling_variance=np.log1p(self.catches.large_clumping / typical["effective_plots"]),
            surveys_a_year=self.catches.surveys.groupby("year").size().tail(3).max(),
            parasite_share=self._parasite_share(latest[is_current]),
            surveyed_large=(latest["large"] / latest["fished_m2"] / catchable).where(is_current),
            last_treated=pd.Series(self.season - since).where(since < NEVER),
            last_surveyed=latest["year"],
            plots=latest["plots"],
            caught=latest["larvae"],
            status=applying(doubts),
        )

    def _parasite_share(self, current: pd.DataFrame) -> np.ndarray:
        """Of a unit's large larvae: by its own lengths, leaning on those of all like it."""
        lentic = self.units["lentic"].to_numpy()
        of_surveys = lentic[self.surveys["unit"]]
        usual = []
        for is_lentic, water in enumerate(waters(self.growth_rate)):
            large, parasites = self.surveys[["large", "parasites"]][of_surveys == is_lentic].sum()
            typical = parasites_by_year(np.array([115.0]), water).sum()
            usual.append((parasites + PRIOR_LARVAE * typical) / (large + PRIOR_LARVAE))
        own = current[["large", "parasites"]].reindex(self.units.index, fill_value=0)
        leaning = PRIOR_LARVAE * np.array(usual)[lentic.astype(int)]
        return np.asarray((own["parasites"] + leaning) / (own["large"] + PRIOR_LARVAE))


def unit_forecasts(
    units: pd.DataFrame,
    plots: pd.DataFrame,
    lengths: pd.DataFrame,
    treatments: pd.DataFrame | None = None,
    transects: pd.DataFrame | None = None,
    recruitment_surveys: pd.DataFrame | None = None,
    *,
    efficiency: float | None = None,
    growth_rate: float | None = None,
) -> pd.DataFrame:
    """From the input tables. It has no rows where no survey is of a unit."""
    units = with_defaults(units)
    if with_units(units, plots).empty:
        return units.head(0).assign(**dict.fromkeys(_FORECAST, 0.0), status="")
    caught = catches(units, plots, lengths, waters(growth_rate))
    habitat = habitat_m2(units, caught.type_2_worth, transects, recruitment_surveys)
    none = units.head(0)[UNIT].assign(year=0, area_ha=0.0, treated_on="")
    basin = Basin(units, caught, none if treatments is None else treatments, growth_rate)
    return basin.forecasts(habitat, efficiency)
