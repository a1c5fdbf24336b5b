#!/bin/bash
# Runs papers.scm, and starts the processes that it asks for: each line that it writes
# is a request, and is answered by a line with one datum. Run it from the top of the project.
#
#     examples/experiments/run.sh BUILD SCALE RAW_FOLDER PAGE_FOLDER ONLY
set -euo pipefail

build=$1 scale=$2 raw=$3 pages=$4 only=$5
readonly most_seconds=120

describe_machine() {
    local cpu
    cpu=$(sed -n '/^model name/{s/.*: //; s/["\\|]//g; p; q}' /proc/cpuinfo)
    echo "((cores . $(nproc)) (cpu . \"${cpu:-$(uname -m)}\"))"
}

answer() {
    local program=$1
    shift
    case $program in
    machine) describe_machine ;;
    midden | probe) timeout --foreground "$most_seconds" "$build/$program" "$@" </dev/null ;;
    *) return 1 ;;
    esac
}

serve() {
    local words reply
    while read -r -a words; do
        reply=$(answer "${words[@]}") || reply='((outcome . failed))'
        echo "$reply"
    done
}

mkdir -p "$raw" "$pages/images"
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
mkfifo "$folder/replies"
# shellcheck disable=SC2094 # the pipe leads back to the driver
"$build/midden" examples/experiments/papers.scm "$scale" "$raw" "$pages" "$only" \
    <"$folder/replies" | serve >"$folder/replies"
