"""Checks that includes run one way, among the folders and among the files.

Usage: check_includes.py [CHECKOUT]. Prints each fault, and fails if there is one.
"""

import graphlib
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path

# Each room may use only those before it.
ROOMS = ("support", "sts_steppers", "coupling_tables", "arkode_extsts", "examples", "test")
LOWER_ROOMS = ROOMS[: ROOMS.index("arkode_extsts")]
PUBLIC = Path("arkode_extsts/include")
SEARCH_PATH = (Path(), PUBLIC, Path("examples"))
SUFFIXES = {".c", ".h", ".cpp", ".hpp"}

COMMENT_OR_STRING = re.compile(r'/\*.*?\*/|//[^\n]*|("(?:\\.|[^"\\\n])*")', re.DOTALL)
INCLUDE = re.compile(r'^\s*#\s*include\s*([<"])([^>"]+)', re.MULTILINE)
PUBLIC_DEFINITION = re.compile(r"\b(ExtSTS\w*)\s*\((?:[^;{}()]|\([^;{}()]*\))*\)\s*\{")


def read_sources(root: Path) -> dict[Path, str]:
    """The text of each C or C++ file, without comments, by its path in the checkout."""
    return {
        path.relative_to(root): COMMENT_OR_STRING.sub(r"\1", path.read_text(encoding="utf-8"))
        for room in ROOMS
        for path in sorted((root / room).rglob("*"))
        if path.suffix in SUFFIXES
    }


def includes_of(source: Path, sources: dict[Path, str]) -> Iterator[Path]:
    """The project's own files that source includes."""
    for bracket, name in INCLUDE.findall(sources[source]):
        folders = (source.parent, *SEARCH_PATH) if bracket == '"' else SEARCH_PATH
        candidates = (Path(os.path.normpath(folder / name)) for folder in folders)
        header = next((path for path in candidates if path in sources), None)
        if header:
            yield header


def broken_rule(source: Path, header: Path) -> str | None:
    """Why source may not include header, if it may not."""
    room, used = source.parts[0], header.parts[0]
    if ROOMS.index(used) > ROOMS.index(room):
        return f"{room}/ may not use {used}/"
    if header.is_relative_to(PUBLIC):
        return None
    if room == "examples" and used != room:
        return "examples use public headers only"
    if source.is_relative_to(PUBLIC):
        return "public headers use public headers only"
    return None


def circle_among(includes: dict[Path, list[Path]]) -> list[Path]:
    """Modules that include each other in turn, if any do. x.c and x.h are the one module x."""
    modules: graphlib.TopologicalSorter[Path] = graphlib.TopologicalSorter()
    for source, headers in includes.items():
        module = source.with_suffix("")
        modules.add(module, *sorted({header.with_suffix("") for header in headers} - {module}))
    try:
        modules.prepare()
    except graphlib.CycleError as error:
        return list(reversed(error.args[1]))
    return []


def faults_in(root: Path) -> Iterator[str]:
    sources = read_sources(root)
    if not sources:
        yield f"{root} holds no sources"
    includes = {source: list(includes_of(source, sources)) for source in sources}
    for source, headers in includes.items():
        for header in headers:
            if rule := broken_rule(source, header):
                yield f"{source} includes {header}, but {rule}"
        if source.parts[0] in LOWER_ROOMS:
            for name in PUBLIC_DEFINITION.findall(sources[source]):
                yield f"{source} defines {name}, but public functions belong in arkode_extsts/"
    if circle := circle_among(includes):
        yield "the includes form a circle: " + " -> ".join(map(str, circle))


def main() -> int:
    faults = list(faults_in(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[1]))
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
