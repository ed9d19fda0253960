"""The C integrator as one of SciPy's solvers."""

import math
import re
import weakref
from collections import deque
from collections.abc import Callable, Collection, MutableMapping
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse
from scipy.integrate import DenseOutput, OdeSolver

from . import _options
from ._arrays import number
from ._dense_output import Cubic, State
from ._matrices import FEW_UNKNOWNS, Matrix, Sparse
from ._messages import translated
from ._problem import Problem, reals
from ._split import Split
from ._terms import Term, check_term, without_args


class ExtSTS(OdeSolver):
    """Extended super-time-stepping of second order, for ``solve_ivp(..., method=ExtSTS)``.

    It suits large systems whose stiffness comes from diffusion and from local reactions, and needs
    no Jacobian. An option left at None is chosen by the library.

    Parameters
    ----------
    fun : callable, Split, Grid or sparse matrix
        The right-hand side. Unless it is a `Split`, all of it is treated as diffusion. The y that
        it gets is read-only.
    t0, y0, t_bound, max_step, rtol, atol, vectorized, first_step
        As for SciPy's solvers. Of an array `rtol`, the smallest entry is used.
    jac, jac_sparsity, lband, uband
        As for SciPy's solvers. Any of them lets linear solves take the place of many stages.
    mass : matrix, optional
        A constant M for ``M y' = fun(t, y)``.
    nodal : collection of {"fe", "fi"}, optional
        The terms that are a part of y' as they are, whatever `mass`.
    constraints : int or array_like, optional
        For all unknowns or each: 1 for y >= 0, 2 for y > 0, -1 for y <= 0, -2 for y < 0, or 0.
    term_costs : tuple of 3 floats, optional
        What a call of `fd`, `fe` and `fi` costs, in any one unit.
    max_steps : int, optional
        The run fails if it needs more steps.
    statistics : dict, optional
        Is kept up to date with `statistics`, since solve_ivp does not return the solver.
    progress : bool, optional
        Shows a progress bar, for which tqdm must be installed.
    min_step : float, optional
        The run fails if it needs a shorter step.
    fixed_step : float, optional
        Takes steps of this size, without error control.
    table : str, optional
        The coupling table, such as "EXTSTS_GIRALDO" or "EXTSTS_ERK43".
    sts_method : str, optional
        The stabilised method, such as "RKL2", "RKC2", "RKG2" or "ROCK2".
    spectral_radius : float or callable, optional
        A bound on the spectral radius of the diffusion's Jacobian, or a function
        ``spectral_radius(t, y, *args)`` that gives one.
    max_stages : int, optional
        The most stages in one stabilised step.

    Attributes
    ----------
    nfev : int
        Calls of `fun`, or of all the terms of a `Split`, except those for difference quotients.
    njev, nlu : int
        How often a Jacobian, or the blocks of `fi`, were formed and factored.
    """

    def __init__(
        self,
        fun: Term | Sparse,
        t0: float,
        y0: ArrayLike,
        t_bound: float,
        max_step: float = math.inf,
        rtol: ArrayLike = 1e-3,
        atol: ArrayLike = 1e-6,
        vectorized: bool = False,
        first_step: float | None = None,
        *,
        jac: Matrix | Callable[..., Matrix] | None = None,
        jac_sparsity: Matrix | None = None,
        lband: int | None = None,
        uband: int | None = None,
        mass: Matrix | None = None,
        nodal: Collection[Literal["fe", "fi"]] = (),
        constraints: ArrayLike | None = None,
        term_costs: tuple[float, float, float] | None = None,
        max_steps: int | None = None,
        statistics: MutableMapping[str, float] | None = None,
        progress: bool = False,
        min_step: float | None = None,
        fixed_step: float | None = None,
        table: str | None = None,
        sts_method: str | None = None,
        spectral_radius: float | Term | None = None,
        max_stages: int | None = None,
        **extraneous: object,
    ) -> None:
        _options.warn_extraneous(extraneous)
        own_fun, args = without_args(fun)
        if not sparse.issparse(own_fun):
            check_term("fun", own_fun)
        split = own_fun if isinstance(own_fun, Split) else Split(own_fun)
        if np.ndim(y0) > 1:
            raise ValueError("`y0` must be 1-dimensional, as solve_ivp has it: give `y0.ravel()`.")
        super().__init__(
            lambda t, y: split(t, y, *args), t0, np.asarray(y0), t_bound, vectorized, True
        )
        if not math.isfinite(t0) or math.isnan(t_bound):
            raise ValueError(f"`t_span` is ({t0}, {t_bound}); only its end may be infinite.")
        self.y = self.y.copy()
        self._states: deque[State] = deque([(t0, self.y)], maxlen=4)
        if not np.isfinite(self.y).all():
            raise ValueError("All components of the initial state `y0` must be finite.")
        self.rtol, self.atol = _options.tolerances(rtol, atol, self.n)
        self.max_step = _options.step_size("max_step", max_step)
        first_step = _options.step_size("first_step", first_step, abs(t_bound - t0))
        fixed_step = _options.step_size("fixed_step", fixed_step)
        if max_steps is not None and max_steps < 1:
            raise ValueError("`max_steps` must be positive.")
        if self.n == 0:
            return

        self._fd_name = "fd" if split is own_fun else "fun"
        problem = Problem(split, self._fd_name, t0, self.y, args, vectorized, spectral_radius)
        self._integrator = integrator = problem.integrator
        problem.set_tolerances(self.rtol, self.atol)
        for_stages = fixed_step, sts_method, spectral_radius, max_stages
        may_be_dense = all(option is None for option in for_stages)
        problem.set_couplings(jac, jac_sparsity, (lband, uband), may_be_dense)
        problem.set_term_costs(term_costs)
        if mass is not None:
            problem.set_mass(mass, nodal)
        self._signs = None if constraints is None else problem.set_constraints(constraints)
        if spectral_radius is not None and not callable(spectral_radius):
            rho = number("`spectral_radius`", spectral_radius)
            _options.apply("spectral_radius", integrator.set_spectral_radius, rho)
        longest = self.max_step or math.inf
        tenth = abs(t_bound - t0) / 10
        # MATLAB's default, where ten steps cost no more than making the solver.
        is_free = self.n <= FEW_UNKNOWNS and first_step is None and min_step is None
        if is_free and longest == math.inf and tenth > 1000 * math.ulp(t0):
            longest = tenth
        if longest != math.inf:
            _options.apply("max_step", integrator.set_max_step, longest)
        _options.apply("min_step", integrator.set_min_step, min_step)
        _options.apply("first_step", integrator.set_first_step, first_step)
        _options.apply("fixed_step", integrator.set_fixed_step, fixed_step)
        _options.apply("table", integrator.set_table, table)
        _options.apply("sts_method", integrator.set_sts_method, sts_method)
        _options.apply("max_stages", integrator.set_max_stages, max_stages)
        _options.apply("max_steps", integrator.set_max_steps, max_steps)
        self._longest_step = fixed_step or self.max_step or math.inf
        self._steps, self._max_steps = 0, max_steps or math.inf
        self._stepped = self._interrupted = False
        self._statistics = statistics
        self._bar = self._open_bar() if progress else None

    @property
    def statistics(self) -> dict[str, float]:
        """The library's counts and times so far, such as "steps" and "seconds_in_fd"."""
        words = self._integrator.statistics().split(",") if self.n else []
        return {
            re.sub(r"\W+", "_", name.lower()): int(value) if value.isdigit() else float(value)
            for name, value in zip(words[::2], map(str.strip, words[1::2]), strict=True)
        }

    def _open_bar(self) -> Any:
        try:
            from tqdm.auto import tqdm
        except ImportError as error:
            raise ImportError("`progress` needs tqdm: pip install tqdm") from error
        span = abs(self.t_bound - self.t)
        counts = "{l_bar}{bar}| [{elapsed}<{remaining}{postfix}]"
        bar = tqdm(total=span, bar_format=counts) if math.isfinite(span) else tqdm(unit=" in t")
        weakref.finalize(self, bar.close)  # an event ends a run without a word to the solver
        return bar

    def _count(self) -> None:
        self._steps, self.nfev, self.njev, self.nlu = self._integrator.counts()
        if self._statistics is not None:
            self._statistics.update(self.statistics)

    def step(self) -> str | None:
        before = self.t
        message = super().step()
        if self.n and self._bar is not None:
            self._bar.set_postfix_str(f"t = {self.t:.4g}", refresh=False)
            left = math.inf if self._bar.total is None else self._bar.total - self._bar.n
            self._bar.update(min(abs(self.t - before), left))
            if self.status != "running":
                self._bar.close()
        return message

    def _step_impl(self) -> tuple[bool, str | None]:
        if self._longest_step < math.ulp(self.t):
            return False, self.TOO_SMALL_STEP
        if self._steps >= self._max_steps:
            return False, f"At t = {self.t:g}, all {self._steps} steps of `max_steps` are taken."
        # After an exception, the library may be a step ahead of this object.
        if self._interrupted:
            self._integrator.reset(self.t, reals(self.y))
            self._states = deque([(self.t, self.y)], maxlen=4)
        self._interrupted = True
        towards = self.t_bound
        if math.isinf(towards):
            towards = self.t + math.copysign(max(1, abs(self.t)), towards)
            if math.isinf(towards):
                return False, "The time overflows before any terminal event."
        else:
            self._integrator.set_stop_time(towards)

        steps_before = self._steps
        y: NDArray[Any] = np.empty_like(self.y)
        outcome = self._integrator.step(towards, reals(y))
        self._count()
        if isinstance(outcome, str):
            return False, translated(f"{outcome[:1].upper()}{outcome[1:]}.", self._fd_name)
        self._stepped = self._steps > steps_before
        self.t, self.y, self._interrupted = outcome, y, False
        self._states.append((outcome, y))
        return True, None

    def _dense_output_impl(self) -> DenseOutput:
        curvature = np.zeros_like(self.y)
        if self._stepped:  # an end within a few roundings is reached without a step
            self._integrator.second_derivative(self.t, reals(curvature))
            self._count()
        scale = self.atol + self.rtol * np.maximum(abs(self.y), abs(self._states[0][1]))
        return Cubic(self._states, curvature, scale, self._signs)
