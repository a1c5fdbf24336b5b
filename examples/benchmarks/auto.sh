#!/usr/bin/env bash
# Times `auto` beside the best fixed collector for each program, and its goals beside each other.
# docs/performance.md has the method.
#
#   examples/benchmarks/auto.sh MIDDEN [PROGRAM...]
set -euo pipefail

midden=$1 runs=${RUNS:-5} folder=$(dirname "$0")
shift
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
fixed=$("$midden" -p '(gc-algorithms)' | tr ' ()' '\n' | grep -vx -e auto -e zero -e '' | paste -sd,)

# figures COLUMNS PROGRAM OPTION...: those columns of the CSV, for each run that finished.
figures() {
    "$midden" compare --csv="$scratch/runs.csv" --timeout=60 "${@:3}" "$2" </dev/null >/dev/null
    awk -F, -v names="$1" '
        NR == 1 { for (i = 1; i <= NF; i++) place[$i] = i; count = split(names, wanted, " ") }
        $place["outcome"] == "ok" {
            for (i = 1; i <= count; i++) printf "%s%s", $place[wanted[i]], i < count ? " " : "\n"
        }' "$scratch/runs.csv"
}

# The least of many noisy times would flatter the fixed collectors, so one run of each only picks
# the two that are then timed afresh. Prints the best, and auto's time over it and over mark-sweep's.
race() {
    local rivals
    rivals=$(figures 'seconds collector' "$1" --heap="$2" --gc="$fixed" --runs=1 | sort -g |
        awk 'NR <= 2 && $2 != "mark-sweep" { printf ",%s", $2 }')
    figures 'seconds collector' "$1" --heap="$2" --gc="auto,mark-sweep$rivals" --runs="$runs" | sort -g |
        awk '!($2 in least) { least[$2] = $1; if ($2 != "auto" && !best) best = $2 }
             END {
                 if (!("auto" in least)) exit 1
                 printf "%s %f %s", best, least["auto"] / least[best],
                     "mark-sweep" in least ? least["auto"] / least["mark-sweep"] : "-"
             }'
}

# Prints the 99th-percentile pause and the time under `pause`, then the peak size and the time under
# `memory`, each over that under `throughput`.
goals() {
    local goal
    for goal in throughput pause memory; do
        figures 'seconds peak_resident pause_p99' "$1" --gc=auto --gc-option=goal=$goal --runs=3 |
            sort -g | sed -n 1p
    done | awk '{ time[NR] = $1; peak[NR] = $2; pause[NR] = $3 }
                END {
                    if (pause[1] > 0 && pause[2] > 0)
                        print pause[2] / pause[1], time[2] / time[1], peak[3] / peak[1], time[3] / time[1]
                    else
                        print "- - - -"
                }'
}

measure() {
    local program name group tight growing_race tight_race
    for program in "$folder"/*.scm "$folder"/phased/*.scm; do
        name=$(basename "$program" .scm) group=plain
        [[ $program != */phased/* ]] || group=phased
        (($# == 0)) || [[ " $* " == *" $name "* ]] || continue
        tight=$(figures heap "$program" --gc=mark-compact --heap=1.5x --runs=1)
        growing_race=$(race "$program" grow)
        tight_race=$(race "$program" "$tight")
        echo "$name $group $growing_race $tight_race $(goals "$program")"
    done
}

export LC_ALL=C
measure "$@" | awk '
    function row(name, group, cells,    i) {
        printf "%-14s %-9s", name, group
        for (i = 3; i <= 12; i++)
            printf i == 3 || i == 6 ? " %-13s" : " %6s", cells[i] ~ /^[0-9]/ ? sprintf("%.2f", cells[i]) : cells[i]
        print ""
        fflush()
    }
    function add(group,    i) {
        for (i = 4; i <= 12; i++)
            if ($i ~ /^[0-9]/) {
                logs[group, i] += log($i)
                counts[group, i]++
                if ($i > worst[group, i]) worst[group, i] = $i
            }
    }
    function sum_up(group,    i, means, worsts) {
        for (i = 4; i <= 12; i++)
            if (counts[group, i]) {
                means[i] = exp(logs[group, i] / counts[group, i])
                worsts[i] = worst[group, i]
            }
        row("geometric mean", group, means)
        row("worst", group, worsts)
    }
    BEGIN {
        printf "%-24s %-27s %-27s %-13s %s\n", "", "auto, growing heap", "auto, tight heap", "  goal=pause", "  goal=memory"
        split("- - best /best /sweep best /best /sweep p99 time peak time", cells, " ")
        row("program", "", cells)
    }
    { split($0, cells, " "); row($1, $2, cells); add($2) }
    END { sum_up("plain") }'
