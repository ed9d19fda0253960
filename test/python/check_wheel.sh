#!/usr/bin/env bash
# Builds the wheel from the source archive, installs it, and checks and tests it.
# Usage: check_wheel.sh PYTHON, which is 3.12 or later.
set -euo pipefail
unset SUNDIALS_ROOT # so that the wheel carries its own
# shellcheck source=cmake/provision.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../cmake/provision.sh"
cd "$root"

want_program clang-tidy
install_missing
venv=$build/python-venv
[[ -x $venv/bin/pip ]] || "${1:?give the Python}" -m venv "$venv"
python_packages --no-compile build -r test/python/requirements.txt

rm -rf "$build/dist"
"$venv/bin/python" -m build --quiet --outdir "$build/dist" -Ccmake.define.EXTSTS_WARNINGS_AS_ERRORS=ON \
  -Ccmake.define.EXTSTS_ENABLE_AVX=OFF
python_packages --force-reinstall --no-deps "$build"/dist/*.whl

check_sources() {
  "$venv/bin/mypy" arkode_extsts/python/arkode_extsts test/python examples/python/{,*/}*.py
  local python_headers packages
  python_headers=$("$venv/bin/python" -c 'import sysconfig; print(sysconfig.get_path("include"))')
  packages=$("$venv/bin/python" -c 'import sysconfig; print(sysconfig.get_path("platlib"))')
  clang-tidy --quiet arkode_extsts/python/native/*.c examples/python/*/*.c test/python/*.c -- \
    -Iarkode_extsts/include -Iexamples -isystem "$python_headers" -isystem "$packages/include"
  "$venv/bin/python" examples/python/turing.py "$build/turing.png"
}

check_sources &
failed=0
"$venv/bin/pytest" --quiet -p no:cacheprovider || failed=1
wait $! && ((!failed))
