#!/bin/bash
# Runs the probe under valgrind's cache simulator, and writes the counts that it asks for as one
# association list. This is cachegrind's simulator, as callgrind has it: only there can a program
# turn it on and off. A cache is SIZE,WAYS,LINE in bytes.
#
#     examples/experiments/simulate.sh FIRST_CACHE SECOND_CACHE PROBE [WORD...]
set -euo pipefail

first=$1 second=$2
shift 2

if ! command -v valgrind >/dev/null; then
    echo '((outcome . unavailable))'
    exit
fi

folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT

valgrind --tool=callgrind --log-file="$folder/log" --callgrind-out-file="$folder/counts" \
    --combine-dumps=yes --instr-atstart=no --cache-sim=yes --I1=32768,8,64 --D1="$first" \
    --LL="$second" "$@" >"$folder/report" || {
    cat "$folder/log" >&2
    exit 1
}
grep -q '(outcome . ok)' "$folder/report" || exec cat "$folder/report"

# The totals are of instructions, reads and writes; then of the misses of each in the first cache;
# then in the second. Zeros at the end are left out.
awk '
    /^desc: Trigger: / { name = "" }
    /^desc: Trigger: Client Request: / { name = $5; bytes = $6 }
    /^totals: / && name != "" {
        counts = counts sprintf(" (%s (bytes . %.0f) (instructions . %.0f) (accesses . %.0f)",
                                name, bytes, $2, $3 + $4)
        counts = counts sprintf(" (first-misses . %.0f) (second-misses . %.0f))", $6 + $7, $9 + $10)
    }
    END { print counts == "" ? "((outcome . unavailable))" : "((outcome . ok) (counts" counts "))" }
' "$folder/counts"
