# `midden report` on files that are cut short, or are not for it.
# shellcheck shell=bash source=tests/cli/harness.sh
. "$(dirname "$0")/harness.sh"

stored=$TESTS/released/0.1.0

test_a_log_cut_anywhere_after_its_first_line_opens() {
    local log=$stored/trees.log size
    for ((size = $(head -1 "$log" | wc -c); size < $(wc -c <"$log") - 1; size += 191)); do
        head -c "$size" "$log" >cut.log
        midden report cut.log
        expect_status 0
        expect_within stdout mark-split 'cut short'
    done
}

test_other_files_are_refused_by_name() {
    sed 's/"version":1/"version":2/' "$stored/trees.log" >newer.log
    midden report newer.log
    expect_failure 2 '"newer.log" is in version 2'
    midden --gc-trace=trace.json -e '(gc)'
    midden report trace.json
    expect_failure 2 'is a trace for Perfetto'
    head -c 300 "$stored/results.json" >cut.json
    midden report cut.json
    expect_failure 2 '"cut.json" is damaged'
}

run_tests
