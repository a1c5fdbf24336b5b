#!/bin/bash
# Runs papers.scm, and starts the processes that it asks for. It writes a batch of requests, one a
# line, and then an empty line. They run side by side on all cores, and each is answered by a line
# with one datum, in order. Run it from the top of the project.
#
#     examples/experiments/run.sh BUILD NO_BARRIER_BUILD SCALE REPEAT ONLY RAW_FOLDER PAGE_FOLDER
set -euo pipefail

build=$1 no_barrier_build=$2
shift 2
readonly most_seconds=180

describe_machine() {
    local cpu
    cpu=$(sed -n '/^model name/{s/.*: //; s/["\\|]//g; p; q}' /proc/cpuinfo)
    echo "((cores . $(nproc)) (cpu . \"${cpu:-$(uname -m)}\"))"
}

limited() {
    timeout --foreground "$most_seconds" "$@" </dev/null
}

answer() {
    local program=$1
    shift
    case $program in
    machine) describe_machine ;;
    midden | probe) limited "$build/$program" "$@" ;;
    probe-without-barrier) limited "$no_barrier_build/probe" "$@" ;;
    simulate) limited examples/experiments/simulate.sh "$1" "$2" "$build/probe" "${@:3}" ;;
    *) return 1 ;;
    esac
}

serve() {
    local words count=0 cores number
    cores=$(nproc)
    while read -r -a words; do
        if ((${#words[@]} > 0)); then
            ((count < cores)) || wait -n || true
            count=$((count + 1))
            { answer "${words[@]}" >"$folder/$count" || echo '((outcome . failed))' >"$folder/$count"; } &
        else
            wait
            for ((number = 1; number <= count; number++)); do
                echo "$(<"$folder/$number")"
            done
            count=0
        fi
    done
}

mkdir -p "$4/images" "$5/images"
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
mkfifo "$folder/replies"
# shellcheck disable=SC2094 # the pipe leads back to the driver
"$build/midden" examples/experiments/papers.scm "$@" <"$folder/replies" | serve >"$folder/replies"
