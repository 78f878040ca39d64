"""The posterior of `Courses`, by Gibbs sampling.

Given each fish's course, the rates have Dirichlet and beta posteriors. Given the rates, a fish's
course is one of those that hold all its detections, with the chance

    P(course) · Π (1 - detectionₛ · listeningₛ),

where the product is over the sites s of the course that did not hear it.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from sealamprey.stats.mcmc import convergence
from sealamprey.stats.posterior import Posterior, mixed
from sealamprey.telemetry.passage.courses import Courses

CHAINS = 4
WARMUP = 200
#: The thinning doubles until the chains have mixed, up to this.
MOST_THINNING = 8
#: A course is not tried for a fish where another is this many times as likely, even were every
#: site that can miss a fish to miss half of them.
_NEGLIGIBLE = 1e5
_TINY = 1e-300


@dataclass(frozen=True)
class _Options:
    """The courses that the fish of each distinct history may have had, in the order of those."""

    #: By option, its history and the node at which it ends.
    history: np.ndarray
    node: np.ndarray
    #: By option, a 1 for each kind of miss that it needs. A kind is a site and its `listening`.
    misses: sparse.csr_array
    miss_site: np.ndarray
    miss_listening: np.ndarray
    #: By fish, its history.
    of_fish: np.ndarray

    @classmethod
    def of(cls, river: Courses) -> "_Options":
        # -1 stands for a detection, since the chance of listening then drops out.
        histories, of_fish = np.unique(
            np.where(river.seen, -1, river.listened), axis=0, return_inverse=True
        )
        seen = histories < 0
        weight = np.array([river.fish_through[node] for node in river.nodes]) + river.prior
        least_detection = np.where(river.detection_estimable, 0.5, 1)
        with np.errstate(divide="ignore"):
            log_miss = np.where(seen, 0, np.log1p(-least_detection * histories)).clip(-1e9)
        log_chance = np.log(weight) + log_miss @ river.holds.T
        log_chance[(1.0 * seen @ ~river.holds.T) > 0] = -np.inf
        log_chance[:, 0] = -np.inf
        likely = log_chance > log_chance.max(axis=1, keepdims=True) - np.log(_NEGLIGIBLE)
        history, node = np.nonzero(likely)

        option, site = np.nonzero(river.holds[node] & ~seen[history])
        kinds, kind = np.unique(
            np.column_stack([site, histories[history[option], site]]), axis=0, return_inverse=True
        )
        misses = sparse.csr_array(
            (np.ones(len(option)), (option, kind.ravel())), (len(node), len(kinds))
        )
        return cls(history, node, misses, kinds[:, 0].astype(int), kinds[:, 1], of_fish.ravel())


class _Sampler:
    """All chains at once. Every array has a column for each."""

    def __init__(self, river: Courses, rng: np.random.Generator) -> None:
        self._rng, self._options = rng, _Options.of(river)
        nodes, options = len(river.nodes), self._options
        self._parent, self._prior = river.parent, river.prior[:, None]
        self._prior_of_stopping = river.prior_of_stopping[:, None]
        self._on_way = sparse.csr_array(1.0 * river.on_way)
        self._through = sparse.csr_array(self._on_way.T)
        self._children = _sums(river.parent, nodes, skip_first=True)
        self._by_node = _sums(options.node, nodes)
        self._by_kind = sparse.csr_array(options.misses.T)
        self._by_site = _sums(options.miss_site, len(river.sites))
        self._hits = river.seen.sum(axis=0)[:, None]
        self._estimable = river.detection_estimable[:, None]
        self._last_option = np.flatnonzero(np.diff(options.history, append=-1))

        # The fish of each release are a fixed share of all.
        self._is_start = (river.parent == 0)[:, None]
        released = np.array([river.fish_through[node] for node in river.nodes])[:, None]
        self._start_share = released / len(river.fish)

        self._draw_rates(released + np.zeros((nodes, CHAINS)), np.ones((nodes, CHAINS)))
        self.detection = np.where(
            self._estimable, rng.uniform(0.5, 1, (len(river.sites), CHAINS)), 1
        )

    def step(self) -> None:
        heard = self.detection[self._options.miss_site] * self._options.miss_listening[:, None]
        fish = self._draw_courses(np.log(np.maximum(1 - heard, _TINY)))
        stopped = self._by_node @ fish
        self._draw_rates(self._through @ stopped, stopped)

        # A site that did not hear a fish was out, or else it missed it.
        listening = self._options.miss_listening[:, None]
        was_listening = (listening - heard) / np.maximum(1 - heard, _TINY)
        missed = self._rng.binomial((self._by_kind @ fish).astype(int), was_listening.clip(0, 1))
        detection = self._rng.beta(1 + self._hits, 1 + self._by_site @ missed)
        self.detection = np.where(self._estimable, detection, 1)

    def _draw_courses(self, log_miss: np.ndarray) -> np.ndarray:
        """The fish that take each option."""
        options = self._options
        log_ending = self._on_way @ np.log(self.move) + np.log(self.stop)
        log_chance = log_ending[options.node] + options.misses @ log_miss
        firsts = np.append(0, self._last_option[:-1] + 1)
        chance = np.exp(log_chance - np.maximum.reduceat(log_chance, firsts)[options.history])
        chance /= np.add.reduceat(chance, firsts)[options.history]
        # Each history's chances add up to 1, so those of history h lie between h and h + 1.
        bounds = np.cumsum(chance, axis=0)
        points = options.of_fish + self._rng.random((CHAINS, len(options.of_fish)))
        own = firsts[options.of_fish], self._last_option[options.of_fish]
        taken = [np.searchsorted(bounds[:, n], points[n]).clip(*own) for n in range(CHAINS)]
        return np.column_stack([np.bincount(each, minlength=len(chance)) for each in taken])

    def _draw_rates(self, through: np.ndarray, stopped: np.ndarray) -> None:
        """Gamma draws, each divided by the sum of its node's, are Dirichlet."""
        onward = np.maximum(self._rng.gamma(self._prior + through), _TINY)
        staying = np.maximum(self._rng.gamma(self._prior_of_stopping + stopped), _TINY)
        all_fates = staying + self._children @ onward
        self.move = np.where(self._is_start, self._start_share, onward / all_fates[self._parent])
        self.move, self.stop = np.maximum(self.move, _TINY), np.maximum(staying / all_fates, _TINY)


def _sums(group: np.ndarray, groups: int, *, skip_first: bool = False) -> sparse.csr_array:
    """The matrix that adds up the rows of each group."""
    rows = np.arange(int(skip_first), len(group))
    return sparse.csr_array((np.ones(len(rows)), (group[rows], rows)), (groups, len(group)))


def fit_courses(river: Courses, rng: np.random.Generator, keep: int) -> Posterior:
    """The draws `move` and `stop` by node, and `detection` by site, one chain after another."""
    sampler = _Sampler(river, rng)
    for _ in range(WARMUP):
        sampler.step()
    states: list[tuple[np.ndarray, ...]] = []
    length, thinning = keep // CHAINS, 1
    first_there = sparse.csr_array(1.0 * (river.holds & ~river.holds[river.parent]))
    beyond_release = ~np.isin(river.sites, river.starts)
    while True:
        while len(states) < length:
            for _ in range(thinning):
                sampler.step()
            states.append((sampler.move, sampler.stop, sampler.detection))
        move, stop, detection = (
            np.transpose(each, (2, 0, 1)) for each in zip(*states, strict=True)
        )
        reached = np.exp(np.log(move) @ river.on_way.T).reshape(-1, len(river.nodes)) @ first_there
        watched = {
            "reached": reached.reshape(CHAINS, length, -1)[..., beyond_release],
            "detection": detection[..., river.detection_estimable],
        }
        checks = convergence(watched, list(watched)).assign(divergent_share=0.0)
        if mixed(checks).all() or thinning == MOST_THINNING:
            draws = {"move": move, "stop": stop, "detection": detection}
            return Posterior({name: np.concatenate(v) for name, v in draws.items()}, checks)
        states, thinning = states[1::2], 2 * thinning
