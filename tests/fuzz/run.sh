#!/bin/sh
# Usage: tests/fuzz/run.sh FOLDER SECONDS TARGET...
# Runs the targets built in FOLDER side by side. Each keeps its corpus, its log and the inputs that
# failed in FOLDER/TARGET.work, and goes on from that corpus the next time.
set -eu

tests=$(cd "$(dirname "$0")/.." && pwd)
folder=$(cd "$1" && pwd)
seconds=$2
shift 2

# A seed is a numeral or a top-level form of the Scheme tests.
write_seeds() {
    if [ "$1" = number ]; then
        grep -ohE '[-+#0-9][-+#./@0-9a-z]*' "$tests"/scheme/numbers_*.scm | sort -u | split -a 4 -l 1 - seeds/
    else
        awk '/^\(/ { close(seed); seed = "seeds/" ++count } seed { print >seed }' "$tests"/scheme/*.scm
    fi
}

longest_input() {
    case $1 in
    number) echo 100 ;;
    reader) echo 300 ;;
    *) echo 1000 ;;
    esac
}

fuzz() {
    mkdir -p "$folder/$1.work/seeds" "$folder/$1.work/corpus"
    cd "$folder/$1.work"
    write_seeds "$1"
    if "$folder/$1" -max_total_time="$seconds" -max_len="$(longest_input "$1")" -timeout=60 \
        -dict="$tests/fuzz/scheme.dict" corpus seeds >log 2>&1; then
        echo "$1: $(tail -n 1 log)"
    else
        tail -n 60 log
        echo "$1: FAILED; the input and the log are in $PWD"
        return 1
    fi
}

jobs=
for target; do
    fuzz "$target" &
    jobs="$jobs $!"
done
status=0
for job in $jobs; do
    wait "$job" || status=1
done
exit "$status"
