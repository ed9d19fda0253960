from typing import Any

import numpy as np
import pytest

from arkode_extsts import Split
from linear_problem import (
    ADVECTION,
    DIFFUSION,
    POINTS,
    REACTION,
    SPLIT,
    WHOLE,
    Y0,
    N,
    assert_close,
    assert_solves,
    exact,
    fd,
    fe,
    fi,
    linear,
    solve,
)


def test_a_call_gives_the_sum_and_changes_no_terms_array() -> None:
    kept = np.ones(2)
    split = Split(lambda t, y, k: kept, lambda t, y, k: [1, k], lambda t, y, k: t * y)
    assert list(split(2, [3, 4], 5)) == [8, 14]
    assert list(split(2, [3j, 4], 5)) == [2 + 6j, 14]
    assert list(kept) == [1, 1]


@pytest.mark.parametrize("vectorized", [False, True])
@pytest.mark.parametrize("method", ["BDF", "Radau"])
def test_the_same_line_runs_with_scipys_solvers(method: str, vectorized: bool) -> None:
    assert_solves(solve(SPLIT, method=method, args=(0.5,), vectorized=vectorized), t=0.5)


@pytest.mark.parametrize(
    ("split", "matrix"),
    [
        (Split(fd), DIFFUSION),
        (Split(fd, fe), DIFFUSION + ADVECTION),
        (Split(fd, fe, block_size=2), DIFFUSION + ADVECTION),
        (Split(fd, fi=fi, block_size=2), DIFFUSION + REACTION),
        (Split(fd, fe, fi), WHOLE),
    ],
)
def test_terms_and_blocks_may_be_left_out(split: Split, matrix: Any) -> None:
    assert_solves(solve(split), matrix=matrix)


def test_one_field_after_another_takes_the_same_work() -> None:
    order = np.arange(N).reshape(POINTS, 2).T.ravel()
    d, e, i = (linear(m[np.ix_(order, order)]) for m in (DIFFUSION, ADVECTION, REACTION))
    table = "EXTSTS_GIRALDO"
    result = solve(Split(d, e, i, block_size=2, layout="fields"), y0=Y0[order], table=table)
    assert_close(result.y[:, -1], exact(1)[order])
    assert result.nfev == pytest.approx(solve(SPLIT, table=table).nfev, rel=0.02)


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"fd": None}, TypeError, "`fd` must be a function"),
        ({"fi": 3}, TypeError, "`fi` must be a function"),
        ({"block_size": 1.5}, TypeError, "`block_size` must be an integer"),
        ({"block_size": 0}, ValueError, "`block_size` must be positive"),
        ({"block_size": 5}, ValueError, "`block_size` is 5, which does not divide"),
        ({"layout": "rows"}, ValueError, "`layout` must be one of"),
    ],
)
def test_a_bad_split_is_refused_by_name(arguments: Any, error: type[Exception], words: str) -> None:
    with pytest.raises(error, match=words):
        solve(Split(**({"fd": fd, "fi": fi} | arguments)))
