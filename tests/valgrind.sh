#!/usr/bin/env bash
# Runs Scheme tests under valgrind, one for each collector, and fails on any report. The stack scan
# reads words that were never written, which must raise no alarm.
#
#   tests/valgrind.sh BUILD-FOLDER
set -u

root=$(cd "$(dirname "$0")/.." && pwd)
if (($# != 1)) || [[ ! -x $1/midden ]]; then
    echo "usage: $0 BUILD-FOLDER" >&2
    exit 2
fi
midden=$(cd "$1" && pwd)/midden
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch" || exit
programs=(control_follows_the_report numbers_follow_the_report strings_hold_any_character
    macros_are_hygienic)
passed=0 failed=0

# check PROGRAM OPTION...
check() {
    local command=(valgrind --quiet --error-exitcode=99 "$midden" "${@:2}"
        "$root/tests/scheme/$1.scm")
    if timeout "${TEST_SECONDS:-120}" "${command[@]}" </dev/null >out 2>err; then
        passed=$((passed + 1))
    else
        failed=$((failed + 1))
        echo "FAIL ${command[*]}"
        head -n 40 err
    fi
}

turn=0
for collector in $("$midden" -p '(gc-algorithms)' | tr -d '()'); do
    check "${programs[turn++ % ${#programs[@]}]}" --gc="$collector" --gc-stress=4999 --gc-threads=1
done
check srfi_124 --gc-verify --gc-threads=2
echo "$passed passed, $failed failed"
((failed == 0 && turn > 0))
