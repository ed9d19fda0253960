import signal
from collections.abc import Iterator

import pytest

from arkode_extsts import SUNDIALS_VERSION

pytest.register_assert_rewrite("linear_problem")

# A background job starts with Ctrl-C ignored.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def nothing_is_printed(capfd: pytest.CaptureFixture[str]) -> Iterator[None]:
    """Before SUNDIALS 7 the library has no log to redirect, and writes to stderr."""
    yield
    printed = capfd.readouterr()
    assert printed.out == ""
    assert printed.err == "" or SUNDIALS_VERSION.startswith("6.")
