#!/usr/bin/env bash
# Runs the GPU programs in this folder or on PATH, and prints a report. The arguments are the
# benchmark's. It fails if a program does.
set -uo pipefail
here=$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")
PATH=$here:$PATH
export LD_LIBRARY_PATH=$here/lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
status=0

# section TITLE COMMAND...
section() {
  printf '\n## %s\n\n```\n' "$1"
  "${@:2}" 2>&1 || { echo "FAILED: ${*:2}" && status=1; }
  echo '```'
}

echo "# arkode_extsts on a GPU, $(date -I)"
section "The card" nvidia-smi --query-gpu=name,memory.total,driver_version --format=csv
section "The tests" test_gpu --gtest_brief=1
section "The tests of a build without kernels" test_gpu_without_kernels --gtest_brief=1
section "The example" brusselator_gpu
section "The benchmark" extsts_gpu_benchmark "$@"
exit $status
