"""Final sizes by numbalsoda, with the equations and the loop over cases compiled."""

# mypy: disable-error-code="import-untyped,import-not-found,attr-defined"

from importlib.metadata import version
from typing import Any

import model
import numbalsoda
import numpy as np
from model import START, Array
from numba import carray, cfunc, njit
from protocol import Settings, serve

MAX_STEPS = 100_000

compile_fast: Any = njit(fastmath=True, error_model="numpy")
derivatives = compile_fast(model.derivatives)
infected = compile_fast(model.infected)
lost = compile_fast(model.lost)


def rates(_: float, y: Any, dy: Any, case: Any) -> None:
    for i, rate in enumerate(derivatives(carray(y, 12), carray(case, 8))):
        dy[i] = rate


def ended(_: float, y: Any, value: Any, case: Any) -> None:
    value[0] = infected(y) - case[8]


RATES: Any = cfunc(numbalsoda.lsoda_sig)(rates)
ENDED: Any = cfunc(numbalsoda.lsoda_sig)(ended)


def run_all(
    cases: Array,
    lsoda: bool,
    callbacks: tuple[np.uintp, np.uintp],
    limits: tuple[float, float, float, float],
) -> Array:
    rtol, atol, months, below = limits
    span = np.array([0.0, months])
    data = np.full(9, below)
    result = np.full((len(cases), 2), np.nan)
    for i in range(len(cases)):
        data[:8] = cases[i]
        if below > 0:
            run = numbalsoda.solve_ivp(
                callbacks[0],
                span,
                START,
                t_eval=span,
                n_events=1,
                event_fcn=callbacks[1],
                data=data.ctypes.data,
                rtol=rtol,
                atol=atol,
            )
            if run.event_found:
                result[i] = lost(run.y_event)
            continue
        y = START.copy()
        if lsoda:
            states, ok = numbalsoda.lsoda(
                callbacks[0], y, span, data, rtol, atol, MAX_STEPS
            )
        else:
            states, ok = numbalsoda.dop853(
                callbacks[0], y, span, data, rtol, atol, MAX_STEPS
            )
        if ok:
            result[i] = lost(states[-1])
    return result


compiled_run_all: Any = njit(run_all)


def solve(s: Settings, cases: Array) -> Array:
    """Return the trees lost. The method is lsoda, or dop853, which alone has events."""
    callbacks = (np.uintp(RATES.address), np.uintp(ENDED.address))
    limits = (s.rtol, s.atol, s.months, s.below)
    return np.asarray(compiled_run_all(cases, s.method == "lsoda", callbacks, limits))


# Compile now, so that no request is timed with it.
solve(Settings("lsoda", False, False, 1.0, 1.0, 1.0, 0.0), np.empty((0, 8)))

if __name__ == "__main__":
    serve(f"numbalsoda {version('numbalsoda')}", solve)
