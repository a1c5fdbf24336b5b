#!/usr/bin/env bash
# Times the two builds of trees.c in turn. The last line ends with the geometric mean of the ratios.
#
#   examples/benchmarks/bdwgc.sh ON-MIDDEN ON-BOEHM
set -euo pipefail
export LC_ALL=C

runs=5

median() {
    printf '%s\n' "$@" | sort -g | sed -n "$((runs / 2 + 1))p"
}

for program in gcbench binarytrees; do
    for multiple in 2 3; do
        ours=() theirs=()
        for ((run = 0; run < runs; run++)); do
            ours+=("$("$1" $program $multiple)") || exit
            theirs+=("$("$2" $program $multiple)") || exit
        done
        echo $program $multiple "$(median "${ours[@]}")" "$(median "${theirs[@]}")"
    done
done | awk '
    NR == 1 { printf "%-12s %5s %10s %10s %6s\n", "program", "heap", "midden ms", "Boehm ms", "ratio" }
    { printf "%-12s %4dx %10.1f %10.1f %6.2f\n", $1, $2, $3 * 1000, $4 * 1000, $3 / $4; sum += log($3 / $4) }
    END { if (NR != 4) exit 1; printf "%-40s %6.2f\n", "geometric mean", exp(sum / NR) }'
