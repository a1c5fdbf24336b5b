# `midden report` on stored files. Those in stored/ stay as they are: users have files like them.
# shellcheck shell=bash source=tests/cli/harness.sh
. "$(dirname "$0")/harness.sh"

stored=$(cd "$(dirname "$0")/stored" && pwd)

test_a_log_of_version_1_opens() {
    midden report --csv=r.csv "$stored/version-1.log"
    expect_status 0
    cut -d, -f1,2,5,8 r.csv >figures
    expect_exactly figures collector,heap,outcome,collections immix,2097152,ok,2
}

test_results_of_version_1_open_whole() {
    midden report --csv=r.csv "$stored/version-1.json"
    expect_status 0
    cmp -s r.csv "$stored/version-1.csv" || fail 'the figures of the runs have changed'
}

test_results_can_be_saved_again() {
    midden report --json=again.json "$stored/version-1.json"
    mv stdout first
    midden report again.json
    cmp -s first stdout || fail 'the table has changed'
}

test_a_log_cut_anywhere_after_its_first_line_opens() {
    local log=$stored/version-1.log size
    for ((size = $(head -1 "$log" | wc -c); size < $(wc -c <"$log") - 1; size += 131)); do
        head -c "$size" "$log" >cut.log
        midden report cut.log
        expect_status 0
        expect_within stdout immix 'cut short'
    done
}

test_other_files_are_refused_by_name() {
    sed 's/"version":1/"version":2/' "$stored/version-1.log" >newer.log
    midden report newer.log
    expect_failure 2 '"newer.log" is in version 2'
    midden --gc-trace=trace.json -e '(gc)'
    midden report trace.json
    expect_failure 2 'is a trace for Perfetto'
    head -c 300 "$stored/version-1.json" >cut.json
    midden report cut.json
    expect_failure 2 '"cut.json" is damaged'
}

run_tests
