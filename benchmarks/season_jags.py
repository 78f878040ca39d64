"""The model of a season as a sampler fits it, in JAGS, against our approximation."""

import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import record
from benchmarks.seasons import KINDS
from sealamprey.adults.traps.season import doubts, likelihood, priors
from sealamprey.adults.traps.season.model import estimate_seasons
from sealamprey.adults.traps.season.records import TrapSeason
from sealamprey.synthetic.trapping import trapped

COMPARED = ("a tenth marked", "nine tenths marked", "a flood", "a closure", "a dead batch")
BURN_IN, DRAWS, THIN = 5_000, 4_000, 10
#: JAGS is timed to this many effective draws of the run, which fix a limit to a tenth of an SD.
ENOUGH = 1_000
#: Every release has its own delays here, and every week its own switches: nothing is approximated.
#: The catch rate is sampled in place of the run, which is the same model and mixes far better.
MODEL = """model {
  for (k in 1:5) { sd[k] ~ dlnorm(typical[k], spread[k]^-2) }
  for (k in 1:3) { bell[k] ~ dnorm(0, bell_sd^-2) }
  level ~ dnorm(level_mean, level_sd^-2)
  chapman ~ dbern(ilogit(level))
  for (d in 1:delays) {
    delay_logit[d] ~ dnorm(-delay_decline * (d - 1), delay_sd^-2)
    odds[d] <- exp(delay_logit[d])
  }
  for (t in 1:weeks) {
    bend[t] ~ dnorm(0, sd[1]^-2)
    surge[t] ~ dnorm(0, sd[2]^-2)
    stride[t] ~ dnorm(0, sd[4]^-2)
    upset[t] ~ dbern(upset_odds / (1 + upset_odds))
    logit_p[t] ~ dnorm(level + inprod(drift[t, ], stride) + upset[t] * upset_mean,
                       1 / (sd[5]^2 + upset[t] * upset_sd^2))
    p[t] <- ilogit(logit_p[t])
    course[t] <- run_mean + inprod(bell_terms[t, ], bell) +
                 inprod(curve[t, ], bend) + inprod(surges[t, ], surge)
    log_rate[t] ~ dnorm(course[t] + log(p[t]), sd[3]^-2)
    unmarked[t] ~ dpois(fished[t] * exp(log_rate[t]) + 1.0E-9)
    unseen[t] ~ dpois(exp(log_rate[t]) / p[t] * (1 - fished[t] * p[t]))
  }
  for (i in 1:length(marked)) {
    for (d in 1:delays) {
      pace[i, d] ~ dgamma(concentration * odds[d] / sum(odds), 1) T(1.0E-12, )
      cell[i, d] <- pace[i, d] * exposed[i, d] * p[recovery[i, d]] + 1.0E-15
    }
    sound[i] <- sum(cell[i, ]) / sum(pace[i, ])
    fate[i] ~ dcat(fates)
    luck[i] ~ dunif(0, 1)
    chance[i] <- ifelse(fate[i] == 1, sound[i],
                        ifelse(fate[i] == 2, sound[i] * luck[i]^(1 / survival_shape), luck[i]))
    returned[i] ~ dbin(chance[i], marked[i])
    recaptured[i, 1:delays] ~ dmulti(cell[i, ], returned[i])
  }
  total <- sum(unmarked) + sum(unseen)
}"""
SCRIPT = f"""load glm
model in model.jags
data in data.R
compile, nchains(1)
parameters in start.R
initialize
update {BURN_IN}
monitor total, thin({THIN})
update {DRAWS * THIN}
coda total
exit
"""


def _dump(values: dict[str, object]) -> str:
    lines = []
    for name, value in values.items():
        array = np.asarray(value, float)
        numbers = f"c({', '.join(map(repr, array.ravel('F').tolist()))})"
        shaped = f"structure({numbers}, .Dim = c{array.shape})" if array.ndim == 2 else numbers
        lines.append(f"{name} <- {shaped}\n")
    return "".join(lines)


def _data(season: TrapSeason) -> dict[str, object]:
    recaptured = season.recaptured_by_delay
    (weeks, delays), released = recaptured.shape, season.counts.marked > 0
    week = np.arange(weeks)
    apart, recovery = np.abs(week[:, None] - week), week[:, None] + np.arange(delays)
    exposed = np.append(season.effort, np.zeros(delays))[recovery]
    weights = (season.unmarked + 1) / (season.unmarked + 1).sum()
    sds = list(priors.SDS.values())[:5]
    failed = doubts.FAILED_ODDS * np.array([1 - doubts.MISRECORDED, doubts.MISRECORDED])
    return {
        "weeks": weeks,
        "delays": delays,
        "unmarked": season.unmarked,
        "fished": season.effort,
        "marked": season.counts.marked[released],
        "recaptured": recaptured[released],
        "returned": recaptured[released].sum(axis=1),
        "exposed": exposed[released],
        "recovery": np.minimum(recovery, weeks - 1)[released] + 1,
        "concentration": likelihood.pace_concentration(recaptured, exposed),
        "chapman": 1,
        "typical": [np.log(sd.median) for sd in sds],
        "spread": [sd.spread for sd in sds],
        "curve": np.linalg.cholesky(priors.matern(apart / priors.CURVE_WEEKS)),
        "surges": np.linalg.cholesky(np.exp(-apart / priors.SURGE_WEEKS)),
        "drift": (np.eye(weeks) - weights)
        @ np.linalg.cholesky(np.exp(-apart / priors.DRIFT_WEEKS)),
        "run_mean": np.log(season.unmarked.mean() + 0.5) + priors.rough_log_expansion([season]),
        "bell_terms": priors.bell_terms(weeks),
        "bell_sd": priors.RUN_BELL_SD,
        "level_mean": priors.LEVEL_MEAN,
        "level_sd": priors.LEVEL_SD,
        "delay_decline": priors.DELAY_DECLINE,
        "delay_sd": priors.DELAY_SD,
        "upset_odds": doubts.UPSET_ODDS,
        "upset_mean": priors.UPSET_MEAN,
        "upset_sd": priors.UPSET_SD,
        "fates": [1, *failed],
        "survival_shape": doubts.SURVIVAL_SHAPE,
    }


def _sample(season: TrapSeason, folder: Path) -> tuple[np.ndarray, float]:
    """Draws of the run, and the seconds that they took."""
    data = _data(season)
    start = {
        "log_rate": np.log(season.unmarked + 0.5),
        "pace": np.ones_like(data["exposed"]),
        "level": 0,
    }
    seeded = '".RNG.name" <- "base::Mersenne-Twister"\n".RNG.seed" <- 1\n'
    files = {"model.jags": MODEL, "data.R": _dump(data), "start.R": _dump(start) + seeded}
    for name, text in (files | {"script": SCRIPT}).items():
        (folder / name).write_text(text)
    began = time.perf_counter()
    done = subprocess.run(["jags", "script"], cwd=folder, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(done.stdout + done.stderr)
    return np.loadtxt(folder / "CODAchain1.txt")[:, 1], time.perf_counter() - began


def main() -> None:
    if not shutil.which("jags"):
        record("Skipped", "the comparison needs Debian's jags")
        return
    from numpyro.diagnostics import effective_sample_size

    rng = np.random.default_rng(2011)
    seasons = [trapped(*KINDS[kind], rng) for kind in COMPARED]
    estimate_seasons(seasons[:1])  # The first call also makes the points of integration.
    began = time.perf_counter()
    estimates = estimate_seasons(seasons, borrow=False)
    our_seconds, rows = time.perf_counter() - began, []
    for kind, season, estimate in zip(COMPARED, seasons, estimates, strict=True):
        with tempfile.TemporaryDirectory() as folder:
            draws, seconds = _sample(season, Path(folder))
        effective = min(float(effective_sample_size(np.log(draws)[None])), DRAWS)
        theirs = np.quantile(draws, [0.5, 0.025, 0.975])
        ours = np.array(list(vars(estimate.totals.run).values()))
        both = (f"{m:,.0f} ({low:,.0f} to {high:,.0f})" for m, low, high in (ours, theirs))
        record(f"{kind}: ours; JAGS, of {effective:,.0f} effective draws", "; ".join(both))
        apart = np.abs(ours / theirs - 1)
        rows.append((apart[0], apart[1:].max(), seconds * ENOUGH / effective))
    scores = pd.DataFrame(rows, columns=["run", "limits", "seconds"])
    record("Furthest runs", f"{scores['run'].max():.1%}", "3%")
    record("Furthest limits", f"{scores['limits'].max():.1%}", "6%")
    their_seconds = scores["seconds"].sum()
    record(
        f"Seconds here; in JAGS, to {ENOUGH:,} effective draws",
        f"{our_seconds:.3f}; {their_seconds:.0f}",
    )
    record("Times as fast", round(their_seconds / our_seconds), "100 at least")
