"""The density surface on the real survey: its settings, its score, and a spatial GAM in mgcv."""

import os
import sys
import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import cost, has_r, in_parallel, record
from sealamprey.inputs.study import check_study
from sealamprey.larvae.surface.forecast import Forecast, Smoothing
from sealamprey.larvae.surface.model import SurfacePriors, fit_surface
from sealamprey.larvae.surface.rolling import METHODS, score, score_of
from sealamprey.larvae.surface.samples import Samples
from sealamprey.larvae.survey.gear import adjusted_catches

#: The settings were chosen on the first years, and are judged on the second.
EARLIER, SCORED = range(2004, 2012), [*range(2012, 2020), 2021]
FILES = {"larval_samples": "CatchALL", "larval_lengths": "LengthALL", "plots": "BPlotEstsALL"}
#: The rival has the same terms, as near as mgcv has them. It too must take a site's habitat and
#: depth from earlier samples, so it is given our means of them, and also tried without them.
IN_R = """
library(mgcv)
d <- read.csv("samples.csv", colClasses = c(plot = "character", habitat = "character"))
d$plot <- factor(ifelse(d$plot == "", "none", d$plot)); d$survey <- factor(paste(d$year, d$period))
for (name in c("habitat", "in_plot", "adaptive")) d[[name]] <- factor(d[[name]])
arguments <- commandArgs(TRUE); with_bed <- arguments[1] != "plain"
k <- if (arguments[1] == "fine") c(400, 60) else c(200, 30)
space <- sprintf("s(survey, bs = 're') + s(plot, bs = 're') + in_plot + adaptive +
  s(x, y, k = %d) + ti(x, y, year, d = c(2, 1), k = c(%d, 5))", k[1], k[2])
for (year in as.integer(arguments[-1])) {
  past <- droplevels(d[d$year < year & !(with_bed & d$habitat == "3"), ])
  terms <- paste("larvae ~", space, if (with_bed) "+ habitat + s(depth_m, k = 8)")
  fit <- bam(as.formula(terms), nb(), past, discrete = TRUE)
  sites <- d[d$year == year & d$adaptive == "False", ]
  sites$survey <- past$survey[1]; sites$year <- max(past$year)
  sites$habitat <- factor("1", levels(past$habitat)); sites$depth_m <- 3
  sites$plot[!sites$plot %in% past$plot] <- "none"
  sites$plot <- factor(sites$plot, levels(past$plot))
  if (nrow(sites)) write(predict(fit, sites, type = "response"), paste0(arguments[1], year), 1)
}
"""
OURS = """
import numpy as np, pandas as pd
from sealamprey.larvae.surface import forecast, model, rolling, samples, tables
river = samples.Samples.of(pd.read_pickle("catches.pickle"))
"""
WHOLE_HISTORY = """
ahead = forecast.Forecast(model.fit_surface(river), 2022)
tables.density_surface(ahead, model.with_own_size(ahead.fit).draws(100, np.random.default_rng(1)))
"""


@cache
def real_river() -> dict[str, pd.DataFrame]:
    """The agencies' survey, or nothing where the reference data are absent."""
    folder = Path(os.environ.get("SEALAMPREY_REFERENCE_DATA", "none"), "public", "st_marys")
    if not folder.is_dir():
        return {}
    paths = {t: folder / f"{name}.csv" for t, name in (FILES | {"strata": "strata"}).items()}
    tables = check_study({name: [{"path": name}] for name in paths}, paths, {}).tables
    catches = adjusted_catches(tables["larval_samples"], tables["larval_lengths"])
    return tables | {"larval_catches": catches}


def overall(scores: pd.DataFrame) -> pd.Series:
    """Over all the larvae."""
    return (
        scores[["log_score", "top_fifth"]].mul(scores["larvae"], axis=0).sum()
        / scores["larvae"].sum()
    )


def scored(settings: SurfacePriors, smoothing: Smoothing, years: Iterable[int]) -> pd.DataFrame:
    samples = Samples.of(real_river()["larval_catches"])
    forecasts = (Forecast(fit_surface(samples.before(y), settings), y, smoothing) for y in years)
    return overall(pd.DataFrame([score_of(each, samples) for each in forecasts])).to_frame().T


def neighbours() -> Iterator[tuple[SurfacePriors, Smoothing]]:
    """The defaults, and then each of them halved and made half as large again."""
    settings, smoothing = SurfacePriors(), Smoothing()
    yield settings, smoothing
    for factor in (0.5, 1.5):
        for name in ("lasting", "drifting"):
            for n, (spacing, sd) in enumerate(fields := getattr(settings, name)):
                changed = (*fields[:n], (spacing, sd * factor), *fields[n + 1 :])
                yield replace(settings, **{name: changed}), smoothing
        for name in ("plot_sd", "in_plot_sd", "size"):
            yield replace(settings, **{name: getattr(settings, name) * factor}), smoothing
        yield replace(settings, persistence=1 - (1 - settings.persistence) * factor), smoothing
        yield settings, replace(smoothing, leaning=smoothing.leaning * factor)
        yield settings, replace(smoothing, memory=1 - (1 - smoothing.memory) * factor)
        yield settings, replace(smoothing, kernels_m=tuple(k * factor for k in smoothing.kernels_m))


def against_mgcv(folder: Path, samples: Samples) -> None:
    samples.rows.to_csv(folder / "samples.csv", index=False)
    (folder / "gam.R").write_text(IN_R)
    forms = {"bed": "with habitat and depth", "fine": "with twice the bases", "plain": "without"}
    for form, what in forms.items():
        spent = cost(["Rscript", "gam.R", form, *map(str, SCORED)], folder)
        rows = []
        for year in SCORED:
            sites, density = (
                samples.initial.query("year == @year"),
                np.loadtxt(folder / f"{form}{year}"),
            )
            if form != "plain":
                density *= Forecast(fit_surface(samples.before(year)), year).bed_near(sites)
            rows.append(score(density, sites["larvae"].to_numpy()))
        record(f"mgcv {what}, 2012 to 2021", f"{_said(overall(pd.DataFrame(rows)))}; {spent}")


def _said(scores: pd.Series) -> str:
    return f"log score {scores['log_score']:.3f}, top fifth {scores['top_fifth']:.1%}"


def main() -> None:
    if not real_river():
        record("The real survey", "skipped without SEALAMPREY_REFERENCE_DATA")
        return
    tried = list(neighbours())
    early = in_parallel(scored, *zip(*tried, strict=True), [EARLIER] * len(tried))["log_score"]
    others = f"{early[1:].min():.3f} to {early[1:].max():.3f}"
    record("2004 to 2011", f"{early[0]:.3f}; {len(tried) - 1} other settings give {others}")
    for method, settings in METHODS.items():
        found = scored(settings, Smoothing(), SCORED).iloc[0]
        record(f"{method}, 2012 to 2021", _said(found), "0.30" * (method == "density_surface"))

    with tempfile.TemporaryDirectory() as name:
        folder, catches = Path(name), real_river()["larval_catches"]
        catches.to_pickle(folder / "catches.pickle")
        for what, code, limit in (
            ("The whole history, with its surface", WHOLE_HISTORY, "30 s, 2,000 MB"),
            ("The forecasts of 2012 to 2021", f"rolling.rolling_test(river, None, {SCORED})", ""),
        ):
            record(what, cost([sys.executable, "-c", OURS + code], folder), limit)
        if has_r("mgcv"):
            against_mgcv(folder, Samples.of(catches))
