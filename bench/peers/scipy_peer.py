"""Final sizes by SciPy's three interfaces: solve_ivp, odeint and ode."""

# mypy: disable-error-code="import-untyped,import-not-found"

import warnings
from collections.abc import Callable, Sequence
from typing import Any

import model
import numpy as np
import scipy
from model import Array
from protocol import Settings, serve
from scipy import integrate

MAX_STEPS = 100_000
FAILED = np.full(12, np.nan)

Case = Sequence[float]
Run = Callable[[Case], Array]


# Python's own floats are several times faster than NumPy's scalars, hence tolist.
def rates(_: float, y: Array, case: Case) -> tuple[float, ...]:
    return model.derivatives(y.tolist(), case)


def slopes(_: float, y: Array, case: Case) -> Array:
    return model.jacobian(y.tolist(), case)


def by_solve_ivp(s: Settings, method: str) -> Run:
    options: dict[str, Any] = {"method": method, "rtol": s.rtol, "atol": s.atol}
    if s.jacobian:
        options["jac"] = slopes
    if s.below:

        def ended(_: float, y: Array, __: Case) -> float:
            return model.infected(y) - s.below

        ended.__dict__["terminal"] = True
        options["events"] = ended

    def run(case: Case) -> Array:
        span = (0, s.months)
        result = integrate.solve_ivp(rates, span, model.START, args=(case,), **options)
        return np.asarray(result.y[:, -1]) if result.success else FAILED

    return run


def by_odeint(s: Settings) -> Run:
    def run(case: Case) -> Array:
        states, report = integrate.odeint(
            rates,
            model.START,
            (0, s.months),
            args=(case,),
            Dfun=slopes if s.jacobian else None,
            rtol=s.rtol,
            atol=s.atol,
            mxstep=MAX_STEPS,
            full_output=True,
            tfirst=True,
        )
        return np.asarray(states[-1]) if report["tcur"][-1] >= s.months else FAILED

    return run


def by_ode(s: Settings, method: str) -> Run:
    current: list[float] = []
    solver = integrate.ode(lambda _, y: model.derivatives(y.tolist(), current))
    solver.set_integrator(method, rtol=s.rtol, atol=s.atol, nsteps=MAX_STEPS)
    solver.set_solout(lambda _, y: -1 if model.infected(y) < s.below else 0)

    def run(case: Case) -> Array:
        current[:] = case
        end = solver.set_initial_value(model.START.copy()).integrate(s.months)
        return np.asarray(end) if solver.successful() else FAILED

    return run


def solve(s: Settings, cases: Array) -> Array:
    """Return the trees lost. The method is odeint, ode/NAME or solve_ivp/NAME."""
    interface, _, method = s.method.partition("/")
    if interface == "odeint":
        run = by_odeint(s)
    else:
        run = {"ode": by_ode, "solve_ivp": by_solve_ivp}[interface](s, method)
    with warnings.catch_warnings(action="ignore"):  # a failure shows as NaN
        return np.array([model.lost(run(case)) for case in cases.tolist()])


if __name__ == "__main__":
    serve(f"SciPy {scipy.__version__}", solve)
