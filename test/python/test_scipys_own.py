"""The installed SciPy's own tests of solve_ivp, with ExtSTS in place of each of its methods."""

import ast
import re
from pathlib import Path

import pytest
import scipy.integrate

from arkode_extsts import ExtSTS

SOURCE = Path(scipy.integrate.__file__).parent / "_ivp/tests/test_ivp.py"


class WithoutCounts(ast.NodeTransformer):
    """Drops the assertions on a method's counts of calls, and on the size of its first step."""

    def visit_Expr(self, node):
        text = ast.unparse(node)
        is_dropped = text.startswith("assert") and re.search(r"\.(nfev|njev|nlu)|first_step,", text)
        return ast.Pass() if is_dropped else node

    visit_Assert = visit_Expr


def solve_ivp(fun, t_span, y0, method=None, *others, **options):
    return scipy.integrate.solve_ivp(fun, t_span, y0, ExtSTS, *others, **options)


@pytest.fixture
def num_parallel_threads():
    return 1


theirs = {"__name__": __name__}
tree = ast.fix_missing_locations(WithoutCounts().visit(ast.parse(SOURCE.read_text())))
exec(compile(tree, SOURCE, "exec"), theirs)
theirs |= dict.fromkeys(["RK23", "RK45", "DOP853", "Radau", "BDF", "LSODA"], ExtSTS)
theirs["solve_ivp"] = solve_ivp
del theirs["test_inital_maxstep"]  # it runs no solver, only their rule for a first step
globals().update({name: test for name, test in theirs.items() if name.startswith("test_")})
