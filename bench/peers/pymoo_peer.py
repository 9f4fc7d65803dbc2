"""The paper's control problem by pymoo. The argument names the solver's module."""

# mypy: disable-error-code="import-untyped,import-not-found"

import importlib
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import model
import numpy as np
import pymoo
from model import Array
from protocol import Settings, reply
from pymoo.algorithms.soo.nonconvex import cmaes, de, g3pcx, ga, nelder, pso
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination

CONTROL_MONTHS = 24
TOLERANCE = 0.48  # trees: the benchmark's 0.5, less room for the solver's error
PENALTY = 20  # per tree off target; a tree costs 6 or 7
DECADES = 6  # of 1 - m or 1 - p, as in hlb's default bounds

ALGORITHMS: dict[str, Callable[[int], Any]] = {
    "GA": lambda size: ga.GA(pop_size=size),
    "DE": lambda size: de.DE(pop_size=size, CR=0.9),
    "PSO": lambda size: pso.PSO(pop_size=size),
    "G3PCX": lambda size: g3pcx.G3PCX(pop_size=size),
    "CMA-ES": lambda size: cmaes.CMAES(pop_size=size, sigma=0.2),
    "Nelder-Mead": lambda size: nelder.NelderMead(n_sample_points=size),
}


@dataclass(frozen=True)
class Request:
    """One search, which ends once it meets the targets at no more than `goal`."""

    solver: Settings
    algorithm: str
    population: int
    logarithmic: bool
    penalty: bool
    evaluations: int
    seed: int
    mechanical: bool
    targets: tuple[float, float]
    goal: float

    @classmethod
    def parse(cls, words: Sequence[str]) -> "Request":
        """Read a request as `pymoo.search` in the Go code writes it."""
        algorithm, size, log, penalty, budget, seed, strategy, t1, t2, goal = words[7:]
        return cls(
            Settings.parse(words),
            algorithm,
            int(size),
            log == "1",
            penalty == "1",
            int(budget),
            int(seed),
            strategy == "mechanical",
            (float(t1), float(t2)),
            float(goal),
        )

    def controls(self, x: Array) -> Array:
        """Map points of the unit cube to (m, n) or (p, q), as [point, orchard, lever]."""
        levels = x.reshape(-1, 2, 2) * [1 - 10.0**-DECADES, 0.999]
        if self.logarithmic:
            levels[..., 0] = 1 - 10 ** (-DECADES * levels[..., 0])
        return levels

    def evaluate(self, controls: Array) -> tuple[Array, Array]:
        """Return each point's cost, and how far each orchard is off its target."""
        rates = np.empty((len(controls), 2, 4))
        rates[:] = 1.15 * 0.025, 0.47, 100 * 0.13, model.MU_PSYLLID
        first, second = controls[..., 0], controls[..., 1]
        if self.mechanical:
            rates[..., 0] *= 1 - first
            rates[..., 1] = 1 - second
        else:
            rates[..., 2] *= 1 - first
            rates[..., 3] *= 1 + second
        lost = SOLVER.solve(self.solver, rates.reshape(-1, 8))
        lost = np.nan_to_num(lost, nan=2 * model.TREES)
        gamma = (1 + model.SIGMA / rates[..., 1]) / (model.SIGMA + model.MU_TREE)
        effort = CONTROL_MONTHS * (controls**2).sum(axis=(1, 2))
        return (gamma * lost).sum(axis=1) + effort, np.abs(lost - self.targets)


def search(r: Request) -> Array:
    """Return the best controls evaluated."""
    problem = Problem(n_var=4, n_ieq_constr=0 if r.penalty else 2, xl=0, xu=1)
    algorithm = ALGORITHMS[r.algorithm](r.population)
    algorithm.setup(problem, termination=NoTermination(), seed=r.seed)
    best, best_controls, count = (np.inf, np.inf), np.zeros((2, 2)), 0
    while count < r.evaluations and best > (0, r.goal) and algorithm.has_next():
        asked = algorithm.ask()
        if asked is None:
            break
        controls = r.controls(np.clip(asked.get("X"), 0, 1))
        cost, miss = r.evaluate(controls)
        count += len(cost)
        excess = np.maximum(miss - TOLERANCE, 0).sum(axis=1)
        i = np.lexsort((cost, excess))[0]
        if (excess[i], cost[i]) < best:
            best, best_controls = (excess[i], cost[i]), controls[i]
        if r.penalty:
            fitness, limits = cost + PENALTY * miss.sum(axis=1), miss[:, :0]
        else:
            fitness, limits = cost, miss - TOLERANCE
        individuals = asked if hasattr(asked, "__len__") else [asked]
        for j, individual in enumerate(individuals):
            individual.F, individual.G = fitness[j : j + 1], limits[j]
            individual.H = np.empty(0)
            individual.evaluated.update("FGH")
        algorithm.tell(infills=asked)
    return best_controls


if __name__ == "__main__":
    SOLVER = importlib.import_module(sys.argv[1])
    reply(f"pymoo {pymoo.__version__}")
    for line in sys.stdin:
        request = Request.parse(line.split())
        start = time.process_time()
        found = search(request)
        reply(time.process_time() - start, *found.ravel().tolist())
