#!/usr/bin/env bash
# Builds the manylinux wheel, installs it, and checks and tests it.
set -euo pipefail
# shellcheck source=cmake/provision.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../cmake/provision.sh"
cd "$root"

want_program clang-tidy
install_missing
./run wheel -Ccmake.define.EXTSTS_WARNINGS_AS_ERRORS=ON -Ccmake.define.EXTSTS_ENABLE_AVX=OFF
recent_venv "$build/python-venv"
python_packages --no-compile -r test/python/requirements.txt
python_packages --force-reinstall --no-deps "$build"/dist/*.whl

# With nothing but what it requires, and with no SuiteSparse but its own.
check_alone() {
  "$venv/bin/python" -m venv --clear --without-pip "$build/bare-venv"
  "$venv/bin/pip" --python "$build/bare-venv/bin/python" install --quiet --no-compile "$build"/dist/*manylinux*.whl
  "$build/bare-venv/bin/python" test/python/alone.py
}

check_sources() {
  "$venv/bin/mypy" arkode_extsts/python/arkode_extsts examples/python/{,*/}*.py
  local python_headers packages
  python_headers=$("$venv/bin/python" -c 'import sysconfig; print(sysconfig.get_path("include"))')
  packages=$("$venv/bin/python" -c 'import sysconfig; print(sysconfig.get_path("platlib"))')
  clang-tidy --quiet arkode_extsts/python/native/*.c examples/python/*/*.c test/python/*.c -- \
    -DVERSION='""' -Iarkode_extsts/include -Iexamples -isystem "$python_headers" -isystem "$packages/include"
  check_alone
}

check_sources &
failed=0
"$venv/bin/pytest" --quiet -p no:cacheprovider || failed=1
wait $! && ((!failed))
