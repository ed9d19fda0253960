# shellcheck shell=bash
# Builds, runs and packs the programs for NVector_Cuda. ./run and .ci/run source it.

# shellcheck source=cmake/provision.sh
source "$(dirname "${BASH_SOURCE[0]}")/provision.sh"

gpu_build=$build/gpu
gpu_programs=(test/gpu/test_gpu test/gpu/test_gpu_without_kernels examples/gpu/brusselator_gpu
  examples/gpu/extsts_gpu_benchmark)
# Uncompressed, the kernels' PTX can be read by test/gpu/cuda_on_cpu.
cuda_flags=(-DCMAKE_CUDA_FLAGS=--no-compress -DCMAKE_CUDA_RUNTIME_LIBRARY=Shared)

has_gpu() { nvidia-smi -L >/dev/null 2>&1; }

# The cards that are here. A newer card than the last of these compiles the PTX when it starts.
cuda_architectures() {
  has_gpu || { echo "80-real;90" && return; }
  nvidia-smi --query-gpu=compute_cap --format=csv,noheader | tr -d . | sort -u | paste -sd ';'
}

# get_sundials_with_cuda FOLDER: builds Debian 13's source package into FOLDER/prefix.
get_sundials_with_cuda() (
  [[ ! -f $1/built ]] || return 0
  want debian-archive-keyring test -f /usr/share/keyrings/debian-archive-keyring.gpg
  want_program xz xz-utils
  install_missing
  command -v apt-get >/dev/null || fail "Set SUNDIALS_ROOT to a SUNDIALS built with ENABLE_CUDA=ON."
  echo "Building SUNDIALS with NVector_Cuda in $1"
  mkdir -p "$1"/{lists/partial,cache/archives/partial,empty,source}
  cd "$1" || exit
  echo "deb-src [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg]" \
    "http://deb.debian.org/debian trixie main" >sources.list
  # With lists of its own, apt leaves the system's as they are.
  apt=(apt-get -qq -oDir::Etc::SourceList="$PWD/sources.list" -oDir::Etc::SourceParts="$PWD/empty"
    -oDir::State::Lists="$PWD/lists" -oDir::Cache="$PWD/cache")
  "${apt[@]}" update
  "${apt[@]}" source --download-only sundials
  tar xf sundials_*orig.tar.xz -C source --strip-components=1
  mpi=OFF
  ! command -v mpicc >/dev/null || mpi=ON
  cmake -S source -B build -DCMAKE_BUILD_TYPE=Release -DCMAKE_INSTALL_PREFIX="$PWD/prefix" \
    -DCMAKE_INSTALL_LIBDIR=lib -DENABLE_CUDA=ON -DENABLE_MPI=$mpi "${cuda_flags[@]}" \
    -DCMAKE_CUDA_ARCHITECTURES="$CUDAARCHS" --log-level=WARNING -DBUILD_{STATIC_LIBS,CVODES,IDA,IDAS,KINSOL}=OFF \
    -DBUILD_{SUNMATRIX_CUSPARSE,SUNLINSOL_CUSOLVERSP}=OFF \
    -DEXAMPLES_{ENABLE_C,ENABLE_CXX,ENABLE_CUDA,INSTALL}=OFF
  cmake --build build --target install >>log || fail "The build failed; see $PWD/log"
  touch built
)

# build_for_gpu [OPTION...]: with the SUNDIALS in SUNDIALS_ROOT or the system's, if that has the
# vector.
build_for_gpu() {
  PATH=$PATH:/usr/local/cuda/bin
  command -v nvcc >/dev/null || fail "The CUDA toolkit's nvcc is not on PATH."
  want_test_tools
  install_missing
  export CUDAARCHS=${CUDAARCHS:-$(cuda_architectures)}
  if [[ -z ${SUNDIALS_ROOT:-} ]] && ! has_header nvector/nvector_cuda.h >/dev/null 2>&1; then
    local folder=$build/sundials-cuda-${CUDAARCHS//;/-}
    get_sundials_with_cuda "$folder"
    local -x SUNDIALS_ROOT=$folder/prefix
  fi
  configure "$gpu_build" -DEXTSTS_ENABLE_CUDA=ON -DCMAKE_CUDA_ARCHITECTURES="$CUDAARCHS" \
    "${cuda_flags[@]}" -DEXTSTS_ENABLE_AVX=OFF "$@"
  cmake --build "$gpu_build" --target gpu_programs
}

run_gpu_tests() { ctest --test-dir "$gpu_build" --output-on-failure --no-tests=error -L gpu; }

# pack_for_gpu FOLDER: the programs, and every library of theirs but C's own and the driver's.
pack_for_gpu() {
  [[ ! -e $1 ]] || fail "$1 exists already."
  build_for_gpu -DEXTSTS_TEST_CUDA_ON_CPU=OFF "${@:2}"
  mkdir -p "$1/lib"
  local programs=("${gpu_programs[@]/#/$gpu_build/}")
  ldd "${programs[@]}" | awk '$2 == "=>" && $1 !~ /^lib(c|m|dl|rt|pthread|cuda)\.so/ { print $3 }' |
    sort -u | xargs cp -L -t "$1/lib"
  cp "${programs[@]}" "$root/LICENSE" "$1"
  cp "$root/cmake/gpu_report.sh" "$1/run"
  strip "$1"/lib/* "$1"/*gpu*
  echo "Copy $1 ($(du -sh "$1" | cut -f1)) to a machine with a GPU, and call its ./run"
}
