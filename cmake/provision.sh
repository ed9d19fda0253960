# shellcheck shell=bash
# Finds, installs and builds what ./run and .ci/run need. Both source it.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=$root/build
venv=$build/venv
missing=()

cores=$(getconf _NPROCESSORS_ONLN)
export CMAKE_BUILD_PARALLEL_LEVEL=${CMAKE_BUILD_PARALLEL_LEVEL:-$cores}
export CTEST_PARALLEL_LEVEL=${CTEST_PARALLEL_LEVEL:-$CMAKE_BUILD_PARALLEL_LEVEL}
if command -v ninja >/dev/null; then export CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja}; fi

fail() {
  echo "$*" >&2
  exit 1
}

if [[ -n ${SUNDIALS_ROOT:-} ]]; then
  [[ -d $SUNDIALS_ROOT ]] || fail "SUNDIALS_ROOT is '$SUNDIALS_ROOT', which is not a folder."
  SUNDIALS_ROOT=$(cd "$SUNDIALS_ROOT" && pwd)
fi

# want PACKAGE COMMAND...: notes a Debian package as missing unless the command succeeds.
want() { "${@:2}" >/dev/null 2>&1 || missing+=("$1"); }
want_program() { want "${2:-$1}" command -v "$1"; }

# has_header HEADER...: whether the compiler finds any of them.
has_header() {
  local header
  for header; do
    printf '#if !__has_include(<%s>)\n#error\n#endif\n' "$header" | "${CC:-cc}" -E - && return
  done
  return 1
}

want_library_tools() {
  want_program "${CC:-cc}" gcc
  want_program cmake
  command -v ninja >/dev/null || want_program make
  if [[ -z ${SUNDIALS_ROOT:-} ]]; then
    want libsundials-dev has_header arkode/arkode.h
  fi
  # Where apt cannot supply it, the library does without.
  ! command -v apt-get >/dev/null || want libsuitesparse-dev has_header suitesparse/klu.h klu.h
}

want_test_tools() {
  want_library_tools
  want_program "${CXX:-c++}" g++
  want libgtest-dev has_header gtest/gtest.h
}

want_python() { want python3-venv python3 -c 'import ensurepip, venv'; }

# The benchmark can do without hypre, so it is wanted only where apt can supply it.
want_hypre() {
  command -v apt-get >/dev/null || return 0
  want libhypre-dev has_header hypre/HYPRE_struct_ls.h HYPRE_struct_ls.h
}

install_missing() {
  ((${#missing[@]})) || return 0
  local packages=("${missing[@]}") as_root=()
  missing=()
  command -v apt-get >/dev/null ||
    fail "Please install these, named here as on Debian, and try again: ${packages[*]}"
  if ((EUID != 0)); then
    command -v sudo >/dev/null || fail "Please run as root: apt-get install ${packages[*]}"
    as_root=(sudo)
  fi
  echo "Installing ${packages[*]}"
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq --no-install-recommends "${packages[@]}"
}

# python_packages REQUIREMENT...: into the virtual environment.
python_packages() {
  [[ -x $venv/bin/pip ]] || python3 -m venv "$venv"
  "$venv/bin/pip" install --quiet --disable-pip-version-check "$@"
}

# configure FOLDER [OPTION...]: looks for SUNDIALS anew, so that SUNDIALS_ROOT may change.
configure() {
  cmake -S "$root" -B "$1" --log-level=WARNING -U '*SUNDIALS_*' "${@:2}"
}

# build_and_test FOLDER [OPTION...]: leaves out the tests that match $skipped_tests, if that is set.
build_and_test() {
  configure "$1" -DBUILD_TESTING=ON "${@:2}"
  cmake --build "$1"
  ctest --test-dir "$1" --output-on-failure --no-tests=error -E "${skipped_tests:-^$}"
}

# recent_venv FOLDER: makes it the venv, with a Python that can install sundials4py.
recent_venv() {
  local python
  venv=$1
  [[ ! -x $venv/bin/pip ]] || return 0
  for python in python3 python3.1{2,3,4} "${PYENV_ROOT:-$HOME/.pyenv}"/versions/3.*/bin/python3; do
    "$python" -c 'import sys, ensurepip; sys.version_info >= (3, 12) or sys.exit(1)' 2>/dev/null &&
      "$python" -m venv "$venv" && return
  done
  fail "The sundials4py wheel needs Python 3.12 or later, on PATH or in pyenv."
}
