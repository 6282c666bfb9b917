#!/usr/bin/env bash
# Runs lotstream and its peers side by side, verifies every schedule of ours, and rewrites the
# figures in docs/benchmarks.md. It takes about 80 minutes, and needs an otherwise idle machine.
#
#   LOTSTREAM_BENCHMARKS=FOLDER benches/run.sh [reference] [fresh] [real] [simulator] [variants] [due-dates] [dynamic] [python] [release]
#
# With names, only those parts are measured anew. `none` only rewrites the page.
# `release` alone needs neither the folder nor the peers.
set -euo pipefail

beside_release() {
    benches/beside_release.py --instructions --write
}

if [ -n "${LOTSTREAM_BUILT_RELEASE:-}" ]; then
    LOTSTREAM_BUILT_RELEASE=$(realpath "$LOTSTREAM_BUILT_RELEASE")
fi
if [ "$*" = release ]; then
    cd "$(dirname "$0")/.."
    beside_release
    exit
fi

: "${LOTSTREAM_BENCHMARKS:?names the folder of benchmark files; see docs/benchmarks.md}"
LOTSTREAM_BENCHMARKS=$(realpath "$LOTSTREAM_BENCHMARKS")
export LOTSTREAM_BENCHMARKS
cd "$(dirname "$0")/.."

.ci/install /usr/bin/time:time

environment() {
    local folder=target/peers/$1
    shift
    [ -x "$folder/bin/pip" ] || python3 -m venv "$folder"
    "$folder/bin/pip" install --quiet --disable-pip-version-check "$@"
}
environment main 'ortools==9.15.*' 'simpy==4.1.*' matplotlib
# On its own, as it holds OR-Tools back to an older version.
environment job-shop-lib 'job-shop-lib==1.7.*'

cargo build --release --locked
target/peers/main/bin/python benches/measure.py "$@"
target/peers/main/bin/python benches/publish.py

released=${LOTSTREAM_BUILT_RELEASE:+$LOTSTREAM_BUILT_RELEASE/target/release/lotstream}
if [ $# = 0 ] || [[ " $* " == *" dynamic "* ]]; then
    target/peers/main/bin/python benches/dynamic.py --write ${released:+--release "$released"}
fi
if [ $# = 0 ] || [[ " $* " == *" variants "* ]]; then
    target/peers/main/bin/python benches/variants.py --write
fi
if [ $# = 0 ] || [[ " $* " == *" due-dates "* ]]; then
    target/peers/main/bin/python benches/due_dates.py --write ${released:+--release "$released"}
fi

# Last, as these two fail when a limit is broken.
status=0
if [ $# = 0 ] || [[ " $* " == *" python "* ]]; then
    benches/python.py --write || status=$?
fi
if [ $# = 0 ] || [[ " $* " == *" release "* ]]; then
    beside_release
fi
exit "$status"
