#!/usr/bin/env bash
# Tests the module on Debian's SUNDIALS, and builds the example against an installed copy, from
# the compiled module and from its source.
set -euo pipefail
unset SUNDIALS_ROOT
# shellcheck source=cmake/provision.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../cmake/provision.sh"

modules=/usr/include/sundials/fortran
want_test_tools
want_program gfortran
want libsundials-fortran-dev test -f $modules/farkode_mod.mod
install_missing

folder=$build/fortran-module
configure "$folder" -DEXTSTS_ENABLE_FORTRAN=ON -DEXTSTS_WARNINGS_AS_ERRORS=ON -DCMAKE_BUILD_TYPE=None \
  -DEXTSTS_ENABLE_AVX=OFF
cmake --build "$folder" --target minimal minimal_fortran test_fortran
ctest --test-dir "$folder" --output-on-failure --no-tests=error -R '^fortran_'

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
cmake --install "$folder" --prefix "$PWD/home" >/dev/null
cmake -S "$root/examples/fortran" -B compiled --log-level=WARNING -DCMAKE_PREFIX_PATH="$PWD/home"
cmake --build compiled
gfortran -DSUNDIALS_6 -I/usr/include -I$modules home/include/arkode_extsts/farkode_extsts_mod.F90 \
  "$root/examples/fortran/minimal.F90" -o from_source -Lhome/lib -Wl,-rpath,"$PWD/home/lib" \
  -larkode_extsts -lsundials_farkode_mod -lsundials_fnvecserial_mod -lsundials_nvecserial
for program in compiled/minimal_fortran ./from_source; do
  cmake -DFIRST="$folder/examples/minimal" -DSECOND=$program -P "$root/test/fortran/same_output.cmake"
  echo "$program gives the C answer"
done
