#!/usr/bin/env bash
# What the collectors do in heaps that are fixed at multiples of the live data.
# docs/performance.md has the method.
#
#   examples/benchmarks/heaps.sh BUILD-FOLDER [counting | promotion | room]...
set -euo pipefail

midden=$1/midden probe=$1/probe runs=${RUNS:-5} folder=$(dirname "$0")
shift
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export LC_ALL=C

# statistic KEY PROGRAM OPTION...: that line of --gc-stats; fails if the program does.
statistic() {
    "$midden" --gc-threads=1 --gc-stats "${@:3}" "$folder/$2.scm" 2>"$scratch/stats" >/dev/null &&
        awk -v key="$1" '$1 == key { print $2 }' "$scratch/stats"
}

# The most bytes that any collection kept, when they come often.
live_bytes() {
    "$midden" --gc=mark-sweep --gc-option=heap-growth=20 --gc-log="$scratch/log" "$folder/$1.scm" >/dev/null
    sed -n 's/.*"after":\([0-9]*\).*/\1/p' "$scratch/log" | sort -n | tail -1 | grep . || echo 0
}

median() { sort -g | awk '{ all[NR] = $1 } END { print all[int((NR + 1) / 2)] }'; }

# pause_seconds PROGRAM OPTION...
pause_seconds() {
    "$probe" touch=1 --gc-threads=1 "${@:2}" "$folder/$1.scm" |
        sed 's/.*(all ([a-z]* . [0-9]*)\( ([a-z]* . [0-9]*)\)* (seconds . \([^)]*\)).*/\2/'
}

# The heap's size varies by 4% either way, since it decides at which moments the collections come.
counting() {
    echo "Time collecting at 3 times the live data: rc-immix over mark-sweep"
    local program live run heap
    for program in gcbench binarytrees splay cache versions parser; do
        live=$(live_bytes "$program")
        echo "$program $(for ((run = 0; run < runs; run++)); do
            heap=--heap=$((live * (288 + 6 * (run % 5)) / 100))
            echo "$(pause_seconds "$program" --gc=rc-immix "$heap")" \
                "$(pause_seconds "$program" --gc=mark-sweep "$heap")"
        done | awk '{ print $1 / $2 }' | median)"
    done | awk '{ printf "  %-16s%.2f\n", $1, $2; logs += log($2) }
                END { printf "  %-16s%.2f\n", "geometric mean", exp(logs / NR) }'
}

promotion() {
    echo "generational: failed promotions, of all full collections"
    local program live percent options
    for program in splay cache; do
        live=$(live_bytes "$program")
        for percent in 150 200 300; do
            options=(--gc=generational "--heap=$((live * percent / 100))")
            printf '  %-8s%s%% of the live data: %s of %s\n' "$program" "$percent" \
                "$(statistic promotion-failures "$program" "${options[@]}")" \
                "$(statistic full-collections "$program" "${options[@]}")"
        done
    done
}

# A sample of the live data can miss a short peak. Then even mark-compact does not fit.
room() {
    echo "The Immix collectors at 1.5 times the live data, where 4 MB or more are alive"
    local file program live collector
    for file in "$folder"/*.scm "$folder"/phased/*.scm; do
        program=${file#"$folder/"} program=${program%.scm}
        live=$(live_bytes "$program")
        ((live >= 4 << 20)) || continue
        until statistic collections "$program" --gc=mark-compact "--heap=$((live * 11 / 10))" >/dev/null; do
            live=$((live * 11 / 10))
        done
        printf '  %-18s%5s MB' "$program" $((live >> 20))
        for collector in immix sticky-immix gen-immix rc-immix; do
            if statistic collections "$program" "--gc=$collector" "--heap=$((live * 3 / 2))" >/dev/null; then
                printf '  %s runs' "$collector"
            else
                printf '  %s FAILS' "$collector"
            fi
        done
        echo
    done
}

(($#)) || set -- counting promotion room
for section; do
    case $section in
    counting) counting ;;
    promotion) promotion ;;
    room) room ;;
    *) echo "$0: there is no section $section" >&2 && exit 2 ;;
    esac
done
