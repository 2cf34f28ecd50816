#!/usr/bin/env bash
# Runs every test. Those that run against the clock mostly wait, so the others run beside them in the idle time.
set -uo pipefail
cd "$(dirname "$0")/.."
mkdir -p build

real_time=(test/drivers)
for folder in test/*/ros; do [ "$folder" = test/drivers/ros ] || real_time+=("$folder"); done
# These must take every branch of the safety layer.
safety=(test/bridge/test_{safety,support,laws,laws_all_day}.py)
apart=("${real_time[@]}" "${safety[@]}")

# The tests already fill the cores, so numpy's and torch's own threads would only compete.
export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 COVERAGE_FILE=build/coverage
idle=(chrt --idle 0)
"${idle[@]}" true 2>/dev/null || idle=(nice -n 19)

in_idle_time() {
    local status=0
    "${idle[@]}" pytest -n auto --maxprocesses 4 --dist loadfile "${apart[@]/#/--ignore=}" || status=1
    "${idle[@]}" coverage run --branch --include='*/exo_controller_bridge/safety/*' -m pytest "${safety[@]}" || status=1
    coverage report --show-missing --fail-under=100 --precision=2 || status=1
    return $status
}

# In a pipeline, unlike after &, both halves hear Ctrl-C.
in_idle_time >build/test.log 2>&1 | pytest "${real_time[@]}" </dev/null
status=$?
cat build/test.log
exit $status
