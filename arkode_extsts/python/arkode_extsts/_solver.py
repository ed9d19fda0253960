"""The C integrator as one of SciPy's solvers."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import DenseOutput, OdeSolver

from . import _options
from ._arrays import Array, number
from ._dense_output import Parabola
from ._native import Integrator
from ._split import LAYOUTS, Split
from ._terms import Term, check_term, radius_callback, term_callback, without_args


class ExtSTS(OdeSolver):
    """Extended super-time-stepping of second order, for ``solve_ivp(..., method=ExtSTS)``.

    It suits large systems whose stiffness comes from diffusion and from local reactions, and needs
    no Jacobian. An option left at None is chosen by the library.

    Parameters
    ----------
    fun : callable or Split
        The right-hand side. Unless it is a `Split`, all of it is treated as diffusion. The y that
        it gets is read-only.
    t0, y0, t_bound, max_step, rtol, atol, vectorized, first_step
        As for SciPy's solvers. `y0` must be real. Of an array `rtol`, the smallest entry is used.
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
        How often the Jacobian blocks of `fi` were formed, and factored.
    """

    def __init__(
        self,
        fun: Term,
        t0: float,
        y0: ArrayLike,
        t_bound: float,
        max_step: float = math.inf,
        rtol: ArrayLike = 1e-3,
        atol: ArrayLike = 1e-6,
        vectorized: bool = False,
        first_step: float | None = None,
        *,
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
        check_term("fun", own_fun)
        split = own_fun if isinstance(own_fun, Split) else Split(own_fun)
        super().__init__(lambda t, y: split(t, y, *args), t0, np.asarray(y0), t_bound, vectorized)
        if not math.isfinite(t0) or math.isnan(t_bound):
            raise ValueError(f"`t_span` is ({t0}, {t_bound}); only its end may be infinite.")
        self.y = self._y_old = self.y.copy()
        if not np.isfinite(self.y).all():
            raise ValueError("All components of the initial state `y0` must be finite.")
        self.rtol, self.atol = _options.tolerances(rtol, atol, self.n)
        self.max_step = _options.step_size("max_step", max_step)
        first_step = _options.step_size("first_step", first_step, abs(t_bound - t0))
        fixed_step = _options.step_size("fixed_step", fixed_step)
        if self.n == 0:
            return

        self._integrator = integrator = Integrator(
            t0,
            self.y,
            term_callback("fd" if split is own_fun else "fun", split.fd, args, vectorized),
            term_callback("fe", split.fe, args, vectorized),
            term_callback("fi", split.fi, args, vectorized),
            radius_callback(spectral_radius, args) if callable(spectral_radius) else None,
        )
        self._set_problem(split)
        if spectral_radius is not None and not callable(spectral_radius):
            rho = number("`spectral_radius`", spectral_radius)
            _options.apply("spectral_radius", integrator.set_spectral_radius, rho)
        if self.max_step != math.inf:
            _options.apply("max_step", integrator.set_max_step, self.max_step)
        _options.apply("min_step", integrator.set_min_step, min_step)
        _options.apply("first_step", integrator.set_first_step, first_step)
        _options.apply("fixed_step", integrator.set_fixed_step, fixed_step)
        _options.apply("table", integrator.set_table, table)
        _options.apply("sts_method", integrator.set_sts_method, sts_method)
        _options.apply("max_stages", integrator.set_max_stages, max_stages)
        self._longest_step = fixed_step or self.max_step or math.inf
        self._steps = 0
        self._stepped = self._interrupted = False

    def _set_problem(self, split: Split) -> None:
        if self.atol.ndim:
            self._integrator.set_vector_tolerances(self.rtol, np.ascontiguousarray(self.atol))
        else:
            self._integrator.set_tolerances(self.rtol, float(self.atol))
        if split.block_size is not None and self.n % split.block_size:
            raise ValueError(
                f"`block_size` is {split.block_size}, which does not divide the {self.n} unknowns."
            )
        if split.fi is not None and split.block_size is not None:
            _options.apply("block_size", self._integrator.set_block_size, split.block_size)
            self._integrator.set_block_layout(LAYOUTS.index(split.layout))

    def _count(self) -> None:
        self._steps, self.nfev, self.njev, self.nlu = self._integrator.counts()

    def _step_impl(self) -> tuple[bool, str | None]:
        if self._longest_step < math.ulp(self.t):
            return False, self.TOO_SMALL_STEP
        # After an exception, the library may be a step ahead of this object.
        if self._interrupted:
            self._integrator.reset(self.t, self.y)
        self._interrupted = True
        towards = self.t_bound
        if math.isinf(towards):
            towards = self.t + math.copysign(max(1, abs(self.t)), towards)
            if math.isinf(towards):
                return False, "The time overflows before any terminal event."
        else:
            self._integrator.set_stop_time(towards)

        steps_before = self._steps
        y: Array = np.empty(self.n)
        outcome = self._integrator.step(towards, y)
        self._count()
        if isinstance(outcome, str):
            return False, f"{outcome[:1].upper()}{outcome[1:]}."
        self._stepped = self._steps > steps_before
        self.t, self._y_old, self.y, self._interrupted = outcome, self.y, y, False
        return True, None

    def _dense_output_impl(self) -> DenseOutput:
        curvature = np.zeros(self.n)
        if self._stepped:  # an end within a few roundings is reached without a step
            self._integrator.second_derivative(self.t, curvature)
            self._count()
        return Parabola(self.t_old, self.t, self._y_old, self.y, curvature)
