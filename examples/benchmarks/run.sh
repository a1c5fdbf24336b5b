#!/usr/bin/env bash
# Times midden beside its peers. Runs are interleaved, and each figure is a median.
#
#   examples/benchmarks/run.sh [--runs=N] [--only=TEXT] [--gc=NAME] [--peers=NAME,...] MIDDEN
#
# A peer is guile, guile-no-jit, chez, the path of another midden, or a collector, which stands for
# midden under it.
# A program is any .scm file in this folder: it checks its own answer, and must print the same
# under every system. --only picks the programs whose names contain TEXT; "programs", "hello",
# "pause" and "scaling" pick those measurements.
set -euo pipefail
export LC_ALL=C.UTF-8

peers=(guile chez)

# Sets `command` to what runs a program on a system.
command_for() {
    case $1 in
    midden) command=("$midden" "${midden_options[@]}" "$2") ;;
    guile-no-jit) command=(env GUILE_JIT_THRESHOLD=-1 guile --r7rs "$2") ;;
    guile) command=(guile --r7rs "$2") ;;
    chez) command=(chezscheme --program "$scratch/chez.so") ;;
    */*) command=("$1" "${midden_options[@]}" "$2") ;;
    *) command=("$midden" --gc="$1" "$2") ;;
    esac
}

compile_for_chez() {
    {
        cat "$folder/common/chez_prelude.ss"
        echo '(let () (program'
        # Included text is pasted in, since the prelude must see its definitions.
        awk -F '"' -v folder="$folder" '
            /^\(include / { while ((getline line < (folder "/" $2)) > 0) print line; next }
            !/^\(import /' "$1"
        echo '))'
    } >"$scratch/chez.ss"
    rm -f "$scratch/chez.so"
    echo "(compile-program \"$scratch/chez.ss\")" | chezscheme -q >"$scratch/errors" 2>&1
    [[ -f $scratch/chez.so ]] || fail "Chez cannot compile $1: $(cat "$scratch/errors")"
}

fail() {
    echo "$0: $*" >&2
    exit 1
}

folder=$(cd "$(dirname "$0")" && pwd)
runs=3 only='' midden_options=()
while (($# > 1)); do
    case $1 in
    --runs=*) runs=${1#*=} ;;
    --only=*) only=${1#*=} ;;
    --gc=*) midden_options+=("$1") ;;
    --peers=*) IFS=, read -ra peers <<<"${1#*=}" ;;
    *) break ;;
    esac
    shift
done
[[ $# == 1 && -x $1 && $runs =~ ^[1-9][0-9]*$ ]] ||
    fail "usage: [--runs=N] [--only=TEXT] [--gc=NAME] [--peers=NAME,...] MIDDEN"
midden=$1
gnu_time=$(type -P time) || fail "GNU time is missing; run make setup-dev"
type guile chezscheme hyperfine &>/dev/null ||
    fail "guile, chezscheme or hyperfine is missing; run make setup-dev"
systems=(midden "${peers[@]}")

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export XDG_CACHE_HOME=$scratch/cache

# Lets the peers compile the program. Then runs it once on each system, to warm caches, check the
# output and note the peak resident size.
rehearse() {
    local system
    for system in "${systems[@]}"; do
        command_for "$system" "$1"
        [[ $system != chez ]] || compile_for_chez "$1"
        [[ $system != guile* ]] || "${command[@]}" &>/dev/null || :
        "$gnu_time" -f %M -o "$scratch/${system//\//_}.kilobytes" "${command[@]}" \
            >"$scratch/${system//\//_}.out" 2>"$scratch/errors" ||
            fail "$1 failed on $system: $(cat "$scratch/errors")"
        cmp -s "$scratch/midden.out" "$scratch/${system//\//_}.out" ||
            fail "$1 prints something else on $system than on midden"
        : >"$scratch/${system//\//_}.microseconds"
    done
}

median() {
    sort -g | awk '{ v[NR] = $1 } END { print (v[int((NR + 1) / 2)] + v[int(NR / 2) + 1]) / 2 }'
}

# Prints the microseconds of one run of `command`. The shell's own clock would add its fork, which
# takes about as long as hello world.
time_command() {
    hyperfine --shell=none --runs=1 --style=none --export-csv="$scratch/time.csv" \
        --command-name=run "${command[*]@Q}" >/dev/null &&
        awk -F , 'NR == 2 { print $2 * 1e6 }' "$scratch/time.csv"
}

# measure PROGRAM RUNS: prints its name, then the microseconds and kilobytes of each system.
measure() {
    local run system
    rehearse "$1"
    for ((run = 0; run < $2; run++)); do
        for system in "${systems[@]}"; do
            command_for "$system" "$1"
            time_command >>"$scratch/${system//\//_}.microseconds" || fail "$1 failed on $system"
        done
    done
    printf '%s' "$(basename "$1" .scm)"
    for system in "${systems[@]}"; do
        printf ' %s %s' "$(median <"$scratch/${system//\//_}.microseconds")" \
            "$(<"$scratch/${system//\//_}.kilobytes")"
    done
    echo
}

# Turns the lines of `measure` into a table, with midden's figures over each peer's.
tabulate() {
    awk -v peers="${peers[*]}" '
        NR == 1 {
            count = split(peers, peer)
            printf "%-14s %9s %7s", "", "midden", ""
            for (p = 1; p <= count; p++) printf " | %-29s", peer[p]
            printf "\n%-14s %9s %7s", "program", "ms", "MB"
            for (p = 1; p <= count; p++) printf " | %8s %6s %6s %6s", "ms", "ratio", "MB", "ratio"
            print ""
        }
        {
            printf "%-14s %9.1f %7.1f", $1, $2 / 1000, $3 / 1024
            for (p = 1; p <= count; p++) {
                time = $(2 * p + 2); size = $(2 * p + 3)
                printf " | %8.1f %6.2f %6.1f %6.2f", time / 1000, $2 / time, size / 1024, $3 / size
                times[p] += log($2 / time); sizes[p] += log($3 / size)
            }
            print ""; fflush()
        }
        END {
            if (NR < 2) exit
            printf "%-32s", "geometric mean"
            for (p = 1; p <= count; p++)
                printf " | %8s %6.3f %6s %6.2f", "", exp(times[p] / NR), "", exp(sizes[p] / NR)
            print ""
        }'
}

measure_programs() {
    local program
    for program in "$folder"/*"${only#programs}"*.scm; do
        [[ ! -f $program ]] || measure "$program" "$runs"
    done
}

compare_pauses() {
    local collector heap
    for collector in mark-split mark-sweep; do
        for heap in 64M 2G; do
            "$midden" --gc="$collector" --heap="$heap" "$folder/probes/pause.scm"
        done
    done | awk '
        { ms[NR] = $1 * 1000 }
        END {
            if (NR != 4) exit 1
            printf "\n%-26s %10s %10s %6s\n", "pause in ms, 4 MB alive", "--heap=64M", "--heap=2G", "ratio"
            printf "%-26s %10.2f %10.2f %6.2f\n", "mark-split", ms[1], ms[2], ms[2] / ms[1]
            printf "%-26s %10.2f %10.2f %6.2f\n", "mark-sweep", ms[3], ms[4], ms[4] / ms[3]
        }'
}

compare_sizes() {
    local job size start
    printf '\n%-26s %10s %10s %10s\n' "ten times the input" "from" "time" "memory"
    for job in definitions:10000 cond-clauses:10000 'let*-bindings:10000' string-port:2000000 \
        live-data:2000000 continuations:500000; do
        for size in "${job#*:}" "${job#*:}0"; do
            "$midden" "$folder/probes/scaling.scm" "${job%:*}" "$size" >"$scratch/scaled.scm"
            start=${EPOCHREALTIME/./}
            "$gnu_time" -f %M -o "$scratch/kilobytes" "$midden" "$scratch/scaled.scm"
            echo $((${EPOCHREALTIME/./} - start)) "$(<"$scratch/kilobytes")"
        done | xargs | awk -v job="${job%:*}" -v from="${job#*:}" '
            NF != 4 { exit 1 }
            { printf "%-26s %10d %10.1f %10.1f\n", job, from, $3 / $1, $4 / $2 }'
    done
}

echo "$(sed -n '/^model name/{s/.*: //p;q}' /proc/cpuinfo) ($(uname -m), $(nproc) cores);" \
    "$(guile --version | sed -n 1p); ratios are midden's figure over the peer's"
measure_programs | tabulate
if [[ hello == *"$only"* ]]; then
    echo
    measure "$folder/probes/hello.scm" 21 | tabulate
fi
if [[ pause == *"$only"* ]]; then
    compare_pauses
fi
if [[ scaling == *"$only"* ]]; then
    compare_sizes
fi
