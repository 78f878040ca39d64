"""The recommended Bayesian model in NumPyro and in JAGS, and the time of the design study."""

import json
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.bayesian import records
from benchmarks.bayesian_worlds import lake_of
from benchmarks.measure import SEALAMPREY, cost, has_r, record

DRAWS = 60_000
#: Written from the manual, with stream levels centred as a user of JAGS would have them.
MODEL = """model {
  for (k in 1:length(prior_sd)) { effects[k] ~ dnorm(prior_mean[k], prior_sd[k]^-2) }
  recovery_effect ~ dnorm(0, 0.3^-2)
  deviate ~ dnorm(0, 1)
  shortfall <- interp.lin(deviate, deviates, log_shortfall)
  stream_sd ~ dlnorm(log(0.5), 0.5^-2)
  season_sd ~ dlnorm(log(0.3), 0.6^-2)
  spawner_sd ~ dlnorm(log(0.05), 1)
  for (j in 1:streams) { level[j] ~ dnorm(inprod(design[j, ], effects), stream_sd^-2) }
  for (r in 1:length(year)) {
    log_run[r] ~ dnorm(expected[year[r], stream[r]], season_sd^-2)
    run[r] <- exp(log_run[r])
    share[r] <- marked[r] / (marked[r] + run[r])
  }
  for (r in weekly) { recaptured[r] ~ dbin(share[r], examined[r]) }
  # A troubled season's count is not whole. This is its Poisson likelihood.
  for (r in troubled) { one[r] ~ dgamma(recaptured[r], examined[r] * share[r]) }
  for (i in 1:years) {
    year_effect[i] ~ dnorm(0, 1)
    for (j in 1:streams) {
      expected[i, j] <- level[j] + year_effect[i] + recovery_effect * recovery[i, j] +
        shortfall * never_trapped[j]
      middle[i, j] <- untrapped[i, j] * exp(expected[i, j])
    }
    total[i] <- sum(middle[i, ])
    variance[i] <- log(1 + (exp(season_sd^2) - 1) * inprod(middle[i, ], middle[i, ]) / total[i]^2)
    noise[i] ~ dnorm(0, 1)
    rest[i] <- total[i] * exp((season_sd^2 - variance[i]) / 2 + sqrt(variance[i]) * noise[i])
    log_abundance[i] ~ dnorm(log(rest[i] + sum(run[rows[i, ]] * counted[i, ])), spawner_sd^-2)
  }
  for (s in 1:2) {
    log_scale[s] ~ dnorm(0, 3^-2)
    index_sd[s] ~ dlnorm(log(0.2), 0.8^-2)
  }
  for (c in 1:length(stage)) {
    log_index[c] ~ dnorm(log_abundance[cohort[c]] + log_scale[stage[c]], index_sd[stage[c]]^-2)
    recovered[c] ~ dbin(released[c] / (released[c] + exp(log_index[c])), scanned[c])
  }
}"""
SCRIPT = f"""
library(rjags)
source("data.R")
chain <- function(seed) {{
  start <- c(start, .RNG.name = "base::Mersenne-Twister", .RNG.seed = seed)
  model <- jags.model("model.jags", data, start, n.adapt = 1000, quiet = TRUE)
  watched <- c("log_abundance", "log_scale", "index_sd", "stream_sd", "season_sd", "spawner_sd")
  coda.samples(model, watched, {DRAWS // 2}, progress.bar = "none")[[1]]
}}
chains <- parallel::mclapply(1:2, chain, mc.cores = 2)
for (drawn in chains) if (inherits(drawn, "try-error")) stop(drawn)
write.csv(do.call(rbind, chains), "draws.csv", row.names = FALSE)
"""


def _in_r(values: dict[str, object]) -> str:
    def array(value: np.ndarray) -> str:
        numbers = json.dumps(value.ravel("F").tolist())[1:-1]
        return f"array(c({numbers}), c{value.shape})" if value.ndim == 2 else f"c({numbers})"

    return f"list({', '.join(f'{k} = {array(np.asarray(v))}' for k, v in values.items())})"


def _against_jags(folder: Path) -> None:
    from numpyro.diagnostics import effective_sample_size

    from sealamprey.adults.bayesian import recommended as bayesian_recommended
    from sealamprey.adults.lake.selection import DEVIATES
    from sealamprey.stats.mcmc import CompiledModel

    lake = records(lake_of(1), "recommended")
    data, tags = bayesian_recommended.data_of(lake), lake.indices
    began = time.perf_counter()
    sites = ["log_abundance", "log_scale", "index_sd", "stream_sd", "season_sd", "spawner_sd"]
    ours = CompiledModel(bayesian_recommended.model, data).sample(
        data, sites, np.random.default_rng(1)
    )
    our_seconds = time.perf_counter() - began

    seasons = data["seasons"]
    rows = pd.DataFrame(list(lake.seasons.groupby("year").indices.values()))
    given = {name: data[name] for name in ("design", "recovery", "untrapped")}
    given |= {name: data[name] for name in ("prior_mean", "prior_sd", "never_trapped")}
    given |= {"deviates": DEVIATES, "log_shortfall": data["log_shortfall"]}
    given |= {name: seasons[name] for name in ("marked", "examined", "recaptured")}
    given |= {"year": seasons["year"] + 1, "stream": seasons["stream"] + 1}
    weekly = lake.seasons["weekly"].to_numpy()
    given |= {"weekly": np.flatnonzero(weekly) + 1, "troubled": np.flatnonzero(~weekly) + 1}
    given |= {"one": np.ones(len(weekly))}
    given |= {"rows": rows.fillna(0) + 1, "counted": 1 * rows.notna()}
    given |= {"years": len(lake.years), "streams": len(lake.streams)}
    given |= {"stage": 1 + (tags["source"] == "parasitic"), "released": tags["marked"]}
    given |= {"cohort": lake.years.searchsorted(tags["year"]) + 1, "scanned": tags["examined"]}
    given |= {"recovered": tags["recaptured"]}
    start = {"log_run": seasons["guess"], "log_index": tags["guess"]}
    (folder / "data.R").write_text(f"data <- {_in_r(given)}\nstart <- {_in_r(start)}\n")
    (folder / "model.jags").write_text(MODEL)
    (folder / "fit.R").write_text(SCRIPT)
    their_seconds = cost(["Rscript", "fit.R"], folder).seconds
    theirs = pd.read_csv(folder / "draws.csv")

    scores = []
    for site in sites:
        mine, other = ours.draws[site].reshape(1000, -1), theirs.filter(regex=f"^{site}").to_numpy()
        ess = effective_sample_size(other.reshape(2, -1, other.shape[1])).min()
        apart = np.abs(mine.mean(axis=0) - other.mean(axis=0)) / mine.std(axis=0)
        widths = mine.std(axis=0) / other.std(axis=0)
        scores.append((site, apart.max(), widths.mean(), ours.checks["ess"][site], ess))
    columns = ["site", "means apart, in SDs", "our SD over theirs", "our ess", "their ess"]
    table = pd.DataFrame(scores, columns=columns)
    record("Furthest means, in SDs", table["means apart, in SDs"].max())
    record("Our SDs over theirs", table["our SD over theirs"].agg(["min", "max"]).round(2).tolist())
    record("Fewest effective draws in JAGS", table["their ess"].min())
    record("Seconds here, with compiling", our_seconds, "40")
    rates = ours.checks["ess"].min() / our_seconds, table["their ess"].min() / their_seconds
    record("Slowest effective draws a second", f"{rates[0]:.1f}; JAGS {rates[1]:.2f}", "3 times")


def _design_study(folder: Path) -> None:
    for variance in (0.04, 1):
        study = {"simulate": "lake", "settings": {"bayesian": {"process_variance": variance}}}
        config = {"effort": "full", "studies": {"lake": study}}
        (folder / "config.yaml").write_text(json.dumps(config))
        cost([*SEALAMPREY, "run", "results/lake/tables/bayesian_abundance.csv"], folder)
        taken = cost([*SEALAMPREY, "run", "results/lake/tables/best_design.csv"], folder)
        record(f"The design study, with a process variance of {variance}", taken, "120 s")
        best = pd.read_csv(folder / "results/lake/tables/best_design.csv")
        for row in best.query("quantity == 'cv'").itertuples():
            record(
                f"Best traps, {row.method}", f"{row.traps} ({row.fewest_traps} to {row.most_traps})"
            )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        if has_r("rjags"):
            _against_jags(Path(folder))
        _design_study(Path(folder))
