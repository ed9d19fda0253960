"""The library's messages, with Python's names in place of C's."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

_NAMES = {
    r"ExtSTSStepper_SetMaxStages": "`max_stages`",
    r"ExtSTSStepper_SetSpectralRadius": "`spectral_radius`",
    r"ExtSTSStepper_SetBandwidth": "`lband` and `uband`",
    r"ExtSTSStepper_SetSparsity": "`jac_sparsity`",
    r"ExtSTS_SetMaxNumSteps": "`max_steps`",
    r"ExtSTS_SetFixedStep": "`fixed_step`",
    r"ExtSTS_SetMinStep": "`min_step`",
    r"ExtSTS_SetBlockSize": "`block_size`",
    r"ExtSTS_SetConstraints": "`constraints`",
    r"ExtSTS_SetNodalTerms": "`nodal`",
    r"ExtSTS_SetTermCosts": "`term_costs`",
    r"ExtSTS_SetTableName": "`table`",
    r"ExtSTS_Set(Vector)?Tolerances": "`rtol` and `atol`",
    r"ExtSTS_SetStabilityFn": "`max_step`",
    r"\bcall(?= `)": "give",
    r"\bfE\b": "`fe`",
    r"\bfI\b": "`fi`",
}


def translated(message: str, fd_name: str = "fd") -> str:
    for pattern, name in (_NAMES | {r"\bfD\b": f"`{fd_name}`"}).items():
        message = re.sub(pattern, name, message)
    return message


@contextmanager
def named(subject: str) -> Iterator[None]:
    """Puts the option's name to the library's refusal."""
    try:
        yield
    except TypeError as error:
        raise TypeError(f"{subject}: {error}") from None
    except (ValueError, OverflowError) as error:
        raise ValueError(f"{subject}: {translated(str(error))}") from None
