"""Fails unless the Fortran module declares every function of the C headers, with its types.

Usage: check_interfaces.py MODULE HEADER...
"""

import re
import sys
from pathlib import Path

# How Fortran must declare each C type. A pointer to a number or a handle is passed by reference.
BY_VALUE = {
    "type(c_ptr)": r"ExtSTS|ExtSTSStepper|SUNContext|SUNStepper|MRIStep\w+|ARKodeButcherTable"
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


def declared(module: str) -> dict[str, tuple[str, list[str]]]:
    """For each C name, the Fortran name and the types."""
    interface = (
        r"^ *(?:(\S+) function|subroutine) (\w+)\((.*)\) bind\(C(?:, name=\"(\w+)\")?\)\n"
        r"((?s:.*?))^ *end "
    )
    shapes, functions = {}, {}
    for result, name, arguments, c_name, body in re.findall(interface, module, re.MULTILINE):
        shapes[name] = [result, *argument_types(arguments, body)]
        if c_name:
            functions[c_name] = name, shapes[name]
    for shape, c_name, name in re.findall(r'procedure\((\w+)\).*name="(\w+)".* :: (\w+)', module):
        functions[c_name] = name, shapes[shape]
    return functions


def faults(module: str, headers: str) -> list[str]:
    module = re.sub(r" &\n *", " ", module)
    in_c, in_fortran = wanted(headers), declared(module)
    found = [f"{name} is not in C" for name in in_fortran.keys() - in_c.keys() - {"strlen"}]
    for c_name, types in in_c.items():
        name, fortran_types = in_fortran.get(c_name, (None, None))
        wrapper = rf"function F{c_name}\(.*\n(?:(?!  end ).*\n)*?.*\b{name}\("
        if name is None:
            found.append(f"{c_name} has no interface")
        elif fortran_types != types:
            found.append(f"{c_name} needs {types}, but has {fortran_types}")
        elif name != f"F{c_name}" and not re.search(wrapper, module):
            found.append(f"{c_name} is not called by a function F{c_name}")
        elif not re.search(rf"public :: .*\bF{c_name}\b", module):
            found.append(f"F{c_name} is not public")
    return found


if __name__ == "__main__":
    module_text, *header_texts = (Path(path).read_text() for path in sys.argv[1:])
    sys.exit("\n".join(faults(module_text, "".join(header_texts))) or 0)
