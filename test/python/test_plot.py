"""The benchmark's plotting script."""

import runpy
from pathlib import Path

SCRIPT = Path(__file__).parents[2] / "examples/benchmark/plot_work_precision.py"


def test_a_curve_holds_only_the_set_up_that_was_logged_last(tmp_path: Path) -> None:
    log = tmp_path / "rivals.csv"
    log.write_text(
        "case,unknowns,solver,rtol,step,curve,outcome,seconds,error\n"
        "akzo,400,cvode-gmres,0.01,0,CVODE,finished,5,0.02\n"
        "akzo,400,cvode-gmres,0.001,0,CVODE,finished,9,0.002\n"
        "akzo,400,defaults,0.01,0,defaults,finished,1,0.01\n"
        "akzo,400,cvode-band,0.01,0,CVODE,finished,2,0.03\n"
        "akzo,400,cvode-band,0.01,0,CVODE,finished,3,0.03\n"
    )
    (curves,) = runpy.run_path(str(SCRIPT))["read_panels"](log).values()
    assert curves == {"CVODE": {0.01: [(2, 0.03), (3, 0.03)]}, "defaults": {0.01: [(1, 0.01)]}}
