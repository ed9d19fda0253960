#!/usr/bin/env bash
# Builds and runs a user's program outside the checkout, in each way that the library is offered.
# Usage: consumers.sh BUILD [WAY...], where BUILD holds a shared build of the library.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
build=$(cd "${1:?give the build folder}" && pwd)
shift
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cp -r "$root/test/package/consumer" "$scratch/consumer"
cd "$scratch"
quick=-DEXTSTS_ENABLE_AVX=OFF # for the ways that compile the library again

# with_cmake NAME [OPTION...]
with_cmake() {
  cmake -S consumer -B "$1-consumer" "${@:2}"
  cmake --build "$1-consumer"
  "$1-consumer/consumer"
}

# with_pkg_config PREFIX
with_pkg_config() {
  local -x PKG_CONFIG_PATH
  local flags folders
  PKG_CONFIG_PATH=$(find "$PWD/$1" -name pkgconfig)
  read -ra flags <<<"$(pkg-config --cflags --libs arkode_extsts)"
  folders=$(pkg-config --libs-only-L arkode_extsts | sed 's/^-L//; s/ *-L/:/g; s/ *$//')
  cc consumer/consumer.c "${flags[@]}" -o "$1-program"
  LD_LIBRARY_PATH=$folders "./$1-program"
}

# from_moved_install BUILD NAME LANGUAGE
from_moved_install() {
  cmake --install "$1" --prefix "$PWD/first-home"
  mv first-home "$2"
  with_cmake "$2" -DCMAKE_PREFIX_PATH="$PWD/$2" -DLANGUAGE="$3"
  with_pkg_config "$2"
}

way_shared() {
  from_moved_install "$build" shared C
  readelf --dynamic shared-consumer/consumer | grep -F '[libarkode_extsts.so.1]'
}

way_static() {
  cpack --config "$build/CPackSourceConfig.cmake" -B archive
  tar -xf archive/arkode_extsts-*.tar.gz
  cmake -S arkode_extsts-*/ -B static-build -DBUILD_SHARED_LIBS=OFF -DBUILD_TESTING=OFF \
    -DEXTSTS_BUILD_EXAMPLES=OFF -DCMAKE_BUILD_TYPE=None "$quick"
  cmake --build static-build --target arkode_extsts
  from_moved_install static-build static CXX
}

way_fetch() {
  with_cmake fetch "$quick" -DGIT_URL="file://$root" -DGIT_TAG="$(git -C "$root" rev-parse HEAD)"
}

# with_fast_math NAME [OPTION...]
with_fast_math() {
  cmake -S "$root/test/package/fast_math" -B "$1" -DLIBRARY_SOURCE="$root" "$quick" "${@:2}"
  cmake --build "$1"
  ctest --test-dir "$1" --output-on-failure --no-tests=error
}

way_fast_gcc() { with_fast_math fast-gcc -DCMAKE_C_COMPILER=gcc; }
way_fast_clang() { with_fast_math fast-clang -DCMAKE_C_COMPILER=clang; }

way_deb() {
  cpack --config "$build/CPackConfig.cmake" -B packages
  dpkg-deb --field packages/*.deb Depends | grep libsundials-arkode
  dpkg-deb --extract packages/*.deb deb
  with_cmake deb -DCMAKE_PREFIX_PATH="$PWD/deb/usr"
}

(($#)) || set -- shared static fetch deb fast_gcc fast_clang
for way; do
  # A condition around the subshell would turn off errexit inside it.
  set +e
  (
    set -e
    "way_$way"
  ) >log 2>&1
  status=$?
  set -e
  if ((status)); then
    cat log
    echo "consumer '$way': FAILED"
    exit 1
  fi
  echo "consumer '$way': passed"
done
