#!/usr/bin/env bash
# Runs the model test and every Scheme test over and over, in random order, under forced
# collections, random switches and the verifier, each time with fresh seeds, threads and options.
# It stops at the first failure, and prints the command that repeats it.
#
#   tests/soak.sh BUILD-FOLDER
#
#   SOAK_SECONDS  no run starts after this long; 600 by default
#   SEED          picks the whole series of runs; random by default
#   TEST_SECONDS  limits each run; 600 by default
#
# tests/run.sh explains the comment lines by which a program adapts its run.
set -u

root=$(cd "$(dirname "$0")/.." && pwd)
duration=${SOAK_SECONDS:-600} limit=${TEST_SECONDS:-600} seed=${SEED:-$((SRANDOM % 1000000))}
if (($# != 1)) || [[ ! -x $1/midden || ! -x $1/tests/gc/model_test ||
    $duration$limit$seed == *[!0-9]* ]]; then
    echo "usage: [SOAK_SECONDS=N] [SEED=N] [TEST_SECONDS=N] $0 BUILD-FOLDER" >&2
    exit 2
fi
build=$(cd "$1" && pwd)
unset MIDDEN_GC MIDDEN_PATH
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
read -ra collectors < <("$build/midden" -p '(gc-algorithms)' | tr -d '()')
mapfile -t programs < <(find "$root/tests/scheme" -name '*.scm' | sort)
option_choices=(
    'threads 1 2 3 8'
    'enqueue node edge'
    'prefetch-distance -1 0 1 5 64'
    'block-marks on off'
    'frames precise precise ambiguous'
    'pin-share 0 0 64 500'
    'lazy-sweep on off'
    'adaptive-split on off'
    'defragment on on off'
    'promotion-age 1 2 3 7'
    'pin-factor 1 1 4 32'
    'backup-every 0 1 2 9'
    'split-threshold 1 64 2048 100000'
    'young-size 64K 512K 4M'
    'heap-growth 10 100 400'
)

# Random choices are left in variables, since a subshell would not follow the seed.
pick() {
    shift $((RANDOM % $#))
    picked=$1
}

add_random_options() {
    local line words
    for line in "${option_choices[@]}"; do
        read -ra words <<<"$line"
        pick "${words[@]:1}"
        command+=("--gc-option=${words[0]}=$picked")
    done
}

choose_scheme_command() {
    local interval
    pick "${collectors[@]}"
    command=("$build/midden" --gc-verify "--gc=$picked")
    if ! grep -q '^;; no-shuffle:' "$1"; then
        interval=$(sed -n 's/^;; stress-interval: *\([0-9]*\).*/\1/p' "$1")
        interval=${interval:-997}
        command+=("--gc-stress=$((interval / 2 + RANDOM % interval))")
        # A switch wipes a collector's state, so some runs let the state of one grow old.
        if ((RANDOM % 3)) || [[ $picked == zero ]]; then command+=("--gc-shuffle=$RANDOM"); fi
        add_random_options
    fi
    command+=("$1")
}

# run_command [EXPECTED-OUTPUT]
run_command() {
    local status=0
    rm -rf "$scratch/work" && mkdir "$scratch/work"
    (cd "$scratch/work" && timeout --foreground --kill-after=5 "$limit" "${command[@]}") \
        </dev/null >"$scratch/out" 2>"$scratch/err" || status=$?
    if ((status == 0)) && { [[ ! -f ${1-} ]] || diff -u "$1" "$scratch/out" >>"$scratch/err"; }; then
        runs=$((runs + 1))
        return
    fi
    tail -qn 20 "$scratch/out" "$scratch/err" | cut -c 1-300 | sed 's/^/    /'
    echo "FAIL after $runs good runs of SEED=$seed (exit status $status). In an empty folder, run:"
    echo "${command[*]@Q}"
    exit 1
}

run_job() {
    if [[ $1 == model ]]; then
        command=(env "MIDDEN_TEST_SEED=$((RANDOM * 100 + RANDOM % 100))"
            "$build/tests/gc/model_test")
        run_command
    else
        choose_scheme_command "$1"
        run_command "${1%.scm}.out"
    fi
}

echo "soaking for $duration seconds with SEED=$seed"
RANDOM=$seed runs=0 waiting=()
while ((SECONDS < duration)); do
    ((${#waiting[@]})) || waiting=(model "${programs[@]}")
    next=$((RANDOM % ${#waiting[@]}))
    run_job "${waiting[next]}"
    waiting=("${waiting[@]:0:next}" "${waiting[@]:next+1}")
done
echo "$runs runs passed; a round of all tests is $((${#programs[@]} + 1))"
