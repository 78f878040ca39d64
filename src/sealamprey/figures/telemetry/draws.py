"""The draws of a Bayesian fit, as in Holbrook (2015), Figures 1.3, 1.4 and 1.8."""

import numpy as np
import pandas as pd

from sealamprey.figures.description import number
from sealamprey.figures.plot import Plot
from sealamprey.figures.style import COLOURS, INK, spaced
from sealamprey.headlines.words import listed
from sealamprey.stats.posterior import hpd_summary

MOST_PANELS, BINS, DRAWS_TRACED = 18, 40, 75


def _shown(draws: pd.DataFrame) -> list[str]:
    """The first quantities that vary. Those that only repeat another's information come last."""
    varying = [name for name in draws if draws[name].nunique() > 1]
    repeats = ("reached_", "stop_", "abundance_")
    return sorted(varying, key=lambda name: name.startswith(repeats))[:MOST_PANELS]


def densities(draws: pd.DataFrame) -> Plot:
    frames = []
    for name in (names := _shown(draws)):
        span = tuple(draws[name].quantile([0.001, 0.995]))
        counts, edges = np.histogram(draws[name], BINS, span)
        density = counts / len(draws) / np.diff(edges)
        bins = {"parameter": name, "from": edges[:-1], "to": edges[1:], "density": density}
        frames.append(pd.DataFrame(bins))
    plot = Plot(
        "What the data say of each quantity",
        "Posterior densities. The line is the median, and the darker bars are within the 95% HPD "
        "interval.",
        pd.concat(frames or [pd.DataFrame(columns=["parameter", "from", "to", "density"])]),
        [f"Histograms of the posterior draws of {len(names)} quantities."],
    )
    titles = [spaced(name) for name in names]
    panels = plot.panels(titles, "", "Density", columns=3, height=1.25)
    for axes, name, bins in zip(panels, names, frames, strict=True):
        about = hpd_summary(draws[name].to_numpy())
        edges = np.append(bins["from"], bins["to"].iloc[-1])
        inside = (bins["to"] > about["lower"]) & (bins["from"] < about["upper"])
        axes.stairs(bins["density"], edges, fill=True, color=COLOURS[0], alpha=0.25)
        axes.stairs(bins["density"] * inside, edges, fill=True, color=COLOURS[0], alpha=0.5)
        axes.axvline(about["estimate"], color=INK, linewidth=0.9)
        axes.set_yticks([])
        plot.shows.append(f"The median of {spaced(name)} is {number(about['estimate'])}.")
    return plot


def traces(draws: pd.DataFrame, chains: int) -> Plot:
    """`draws` holds one chain after another."""
    names, length = _shown(draws), max(len(draws) // chains, 1)
    numbered = draws[names].assign(chain=draws.index // length + 1, draw=draws.index % length + 1)
    plot = Plot(
        "The sampler's chains",
        "Each chain's draws, in order and thinned. Chains that have converged overlap, without a "
        "trend.",
        numbered[numbered["draw"] % max(length // DRAWS_TRACED, 1) == 0][["chain", "draw", *names]],
        [f"Lines of {chains} chains against the draw, for {listed(map(spaced, names), 6)}."],
    )
    titles = [spaced(name) for name in names]
    for axes, name in zip(plot.panels(titles, "Draw", columns=3, height=1.25), names, strict=True):
        for order, (chain, own) in enumerate(plot.numbers.groupby("chain")):
            colour, label = COLOURS[order], f"chain {chain}"
            axes.plot(own["draw"], own[name], color=colour, label=label, lw=0.4, alpha=0.7)
        axes.locator_params(nbins=3)
    return plot
