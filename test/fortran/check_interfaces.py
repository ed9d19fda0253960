"""Fails unless the Fortran module declares every function of the C headers, with its types.

Usage: check_interfaces.py MODULE HEADER...
"""

import re
import sys
from pathlib import Path

# How Fortran must declare each C type. A pointer to a number or a handle is passed by reference.
BY_VALUE = {
    "type(c_ptr)": r"ExtSTS(Stepper|Grid)?|SUNContext|SUNStepper|MRIStep\w+|ARKodeButcherTable"
    r"|void\*|FILE\*",
    "type(c_funptr)": r"\w+Fn",
    "real(c_double)": "sunrealtype",
    "integer(c_int)": "int|sunbooleantype|SUNOutputFormat|MRISTEP_METHOD_TYPE|ExtSTSLayout",
    "integer(c_long)": "long",
    "integer(index_kind)": "sunindextype",
}
STRUCTURES = r"N_Vector|SUN(Matrix|LinearSolver|NonlinearSolver|AdaptController)|ExtSTSLender\*"


def argument_in_fortran(c_type: str) -> str:
    for declaration, pattern in BY_VALUE.items():
        if re.fullmatch(pattern, c_type):
            return f"{declaration} by value"
    if re.fullmatch(STRUCTURES, c_type):
        return f"type({c_type.rstrip('*')})"
    strings = {"char*": "character(kind=c_char)", "char**": "type(c_ptr)"}
    if not c_type.endswith("*"):
        sys.exit(f"No Fortran type is known for {c_type}")
    return strings.get(c_type) or argument_in_fortran(c_type[:-1]).removesuffix(" by value")


def result_in_fortran(c_type: str) -> str:
    special = {"void": "", "char*": "type(c_ptr)"}
    if c_type in special:
        return special[c_type]
    return argument_in_fortran(c_type).removesuffix(" by value")


def wanted(header: str) -> dict[str, list[str]]:
    """For each function, the result's type and then the arguments'."""
    code = re.sub(r"/\*.*?\*/|\bconst ", "", header, flags=re.DOTALL)
    functions = re.findall(r"EXTSTS_EXPORT\s+(\S+)\s+(\w+)\((.*?)\);", code, re.DOTALL)
    if len(functions) != code.count("EXTSTS_EXPORT"):
        sys.exit("A declaration in a header was not understood")
    return {
        name: [result_in_fortran(result)]
        + [argument_in_fortran(argument.split()[0]) for argument in arguments.split(",")]
        for result, name, arguments in functions
    }


def argument_types(names: str, body: str) -> list[str]:
    types = {}
    for base, attributes, declared in re.findall(
        r"^ *(\w+\(.*?\))(.*) :: (.*)", body, re.MULTILINE
    ):
        for name in re.findall(r"\w+", declared):
            types[name] = base + (" by value" if "value" in attributes else "")
    return [types[name] for name in names.split(", ")]


def declared(module: str) -> dict[str, list[str]]:
    """The same from the module: for an interface F<name>, or for one inside a function F<name>."""
    interface = (
        r"^ *(?:(\S+) function|subroutine) (\w+)\((.*)\) bind\(C, name=\"(ExtSTS\w+)\"\)\n"
        r"((?s:.*?))^ *end "
    )
    functions = {}
    for match in re.finditer(interface, module, re.MULTILINE):
        result, name, arguments, c_name, body = match.groups(default="")
        if name == "in_c":
            name = re.findall(r"function (F\w+)", module[: match.start()])[-1]
        if name == f"F{c_name}":
            functions[c_name] = [result, *argument_types(arguments, body)]
    return functions


def faults(module: str, headers: str) -> list[str]:
    in_c, in_fortran = wanted(headers), declared(re.sub(r" &\n *", " ", module))
    return [
        f"F{name} should have {in_c.get(name, 'no interface')}, "
        f"but has {in_fortran.get(name, 'no interface')}"
        for name in sorted(in_c.keys() | in_fortran.keys())
        if in_c.get(name) != in_fortran.get(name)
    ]


if __name__ == "__main__":
    module_text, *header_texts = (Path(path).read_text() for path in sys.argv[1:])
    sys.exit("\n".join(faults(module_text, "".join(header_texts))) or 0)
