"""How the solvers talk to the benchmark: see `peer` and `solverSettings` in the Go code."""

import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from model import Array


@dataclass(frozen=True)
class Settings:
    """A run ends at `months`, or once fewer than `below` trees are infected."""

    method: str
    jacobian: bool
    reuse: bool
    rtol: float
    atol: float
    months: float
    below: float

    @classmethod
    def parse(cls, words: Sequence[str]) -> "Settings":
        """Read the seven words that open a request."""
        return cls(words[0], words[1] == "1", words[2] == "1", *map(float, words[3:7]))


# A solver maps cases, one a row, to the trees lost in each orchard; NaN if it fails.
Solver = Callable[[Settings, Array], Array]


def reply(*values: object) -> None:
    """Write one line, marked so that a library's own messages can be told from it."""
    print("\nreply", *values, flush=True)


def serve(version: str, solve: Solver) -> None:
    """Answer requests until standard input ends."""
    reply(version)
    for line in sys.stdin:
        words = line.split()
        settings = Settings.parse(words)
        cases = np.array(words[8:], dtype=np.float64).reshape(int(words[7]), 8)
        start = time.process_time()
        lost = solve(settings, cases)
        reply(time.process_time() - start, *lost.ravel().tolist())
