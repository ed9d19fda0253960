"""A Grid, against SciPy's filters and closed forms."""

import gc
import weakref

import numpy as np
import pytest
from scipy.ndimage import correlate1d

from arkode_extsts import Dirichlet, ExtSTS, Flux, Grid, Robin, Split
from linear_problem import Counted, solve

RANDOM = np.random.default_rng(0)


def test_each_axis_and_species_is_where_numpy_has_it():
    spacing, d, periodic = (0.5, 0.2, 0.1), [(1, 2, 3), (0, 5, 0)], (True, False, True)
    grid = Grid((3, 4, 5), spacing, d, species=2, periodic=periodic)
    y = RANDOM.random(grid.state_shape)
    expected = [
        sum(
            d[s][a]
            / spacing[a] ** 2
            * correlate1d(y[s], [1, -2, 1], a, mode="wrap" if periodic[a] else "nearest")
            for a in range(3)
        )
        for s in range(2)
    ]
    np.testing.assert_allclose(grid(0, y), expected, atol=1e-10)
    np.testing.assert_array_equal(grid(0, y.ravel()), grid(0, y).ravel())
    columns = np.column_stack([y.ravel(), 2 * y.ravel()])
    np.testing.assert_allclose(grid.unflatten(grid(0, columns))[..., 1], 2 * grid(0, y))


def test_walls_and_layers_give_the_steady_flux():
    """A flux of 2 enters, crosses layers of D = 1 and 4, and leaves to a bath at 3."""
    d = np.repeat([[1.0], [4.0]], 10, axis=0) * np.ones(3)
    grid = Grid((20, 3), 0.05, d, walls={(0, 0): Flux(2), (0, 1): Robin(5, 3)})
    x = grid.centres[0] + 0 * d
    steady = 3 + 2 / 5 + np.where(x > 0.5, 2 * (1 - x) / 4, 2 / 8 + 2 * (0.5 - x))
    result = solve(grid, (0, 50), np.zeros(60))
    np.testing.assert_allclose(grid.unflatten(result.y[:, -1]), steady, rtol=1e-5)


@pytest.mark.parametrize("method", [ExtSTS, "BDF"])
def test_a_wall_that_moves_and_a_reaction_in_shape(method):
    """u = t + x y and v = 1 + t, which the differences have exactly."""
    along = (np.arange(6) + 0.5) / 6
    walls = {
        (axis, side): [Dirichlet(lambda t, side=side: t + side * along), Flux()]
        for axis in (0, 1)
        for side in (0, 1)
    }
    grid = Grid((6, 6), 1 / 6, 1, species=2, walls=walls)

    def source(t, y, rate):
        u, v = y
        return np.ones_like(u), rate * v / (1 + t)

    y0 = np.array([np.outer(along, along), np.ones((6, 6))])
    result = solve(Split(grid, source), y0=y0.ravel(), method=method, args=(1,))
    np.testing.assert_allclose(grid.unflatten(result.y)[..., -1], y0 + 1, rtol=1e-4)


def test_a_python_reaction_is_called_a_few_times_a_step():
    grid = Grid((128, 128), 1 / 128, 1)
    x, _ = grid.centres
    y0 = np.ravel(1 + np.cos(np.pi * x) / 2 + np.zeros(128))
    reaction, statistics = Counted(lambda t, u: u * np.cos(9 * t)), {}
    result = solve(Split(grid, fi=reaction), y0=y0, rtol=1e-4, statistics=statistics)
    np.testing.assert_allclose(result.y[:, -1], np.exp(np.sin(9) / 9), rtol=3e-4)
    assert reaction.calls < 7 * statistics["steps"]


def test_an_exception_in_a_wall_arrives():
    grid = Grid(5, 1, 1, walls=Dirichlet(lambda t: 1 / int(t < 0.5)))
    with pytest.raises(ZeroDivisionError):
        solve(Split(grid, fi=lambda t, y: -y), y0=np.ones(5))
    with pytest.raises(ZeroDivisionError):
        grid(1, np.ones(5))


def test_a_grid_that_its_wall_refers_to_is_collected():
    value = Counted(lambda t: 0)
    value.grid = Grid(5, 1, 1, walls=Dirichlet(value))
    reference = weakref.ref(value.grid)
    del value
    gc.collect()
    assert reference() is None


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"shape": (4, 0)}, "`shape`"),
        ({"shape": (2**31,) * 3}, "out of range"),
        ({"spacing": (1, 2, 3)}, "`spacing` has 3 entries, but there are 2 axes"),
        ({"spacing": np.nan}, "`spacing`"),
        ({"diffusivity": -1}, "`diffusivity`: .* negative"),
        (
            {"diffusivity": np.ones((3, 4))},
            r"`diffusivity` must be one number or have shape \(4, 3\)",
        ),
        ({"diffusivity": [1, 2, 3], "species": 2}, "there are 2 species"),
        ({"walls": {(0, 0): Flux(1)}, "periodic": True}, r"`walls` has \(0, 0\)"),
        (
            {"walls": {(0, 0): Flux([1, 2])}},
            r"wall \(0, 0\) must be one number or have shape \(3,\)",
        ),
        ({"walls": Robin(-1)}, "`walls`: transfer"),
        ({"walls": Dirichlet(np.inf)}, "`walls`: .* not finite"),
    ],
)
def test_a_bad_grid_is_refused_by_name(arguments, words):
    with pytest.raises(ValueError, match=words):
        Grid(**({"shape": (4, 3), "spacing": 1, "diffusivity": 1} | arguments))


@pytest.mark.parametrize(
    ("y0", "words"),
    [(np.ones(11), "grid has 12"), (np.ones((4, 3)), r"y0.ravel\(\)"), (np.ones(12) * 1j, "real")],
)
def test_a_state_that_does_not_fit_is_refused(y0, words):
    with pytest.raises((ValueError, TypeError), match=words):
        solve(Grid((4, 3), 1, 1), y0=y0)
