# shellcheck shell=bash
# Sourced by the NAME_test.sh scripts, which tests/run.sh starts in a scratch folder with MIDDEN
# set. A test is a function named test_*; it stops at the first expectation that fails.

# Runs midden, and keeps its output, its errors and its exit status for the expectations.
midden() {
    command_line="midden $*"
    status=0
    timeout 60 "$MIDDEN" "$@" >"${output:-stdout}" 2>stderr || status=$?
}

fail() {
    echo "$command_line: $1"
    head -c 2000 stdout stderr
    exit 1
}

expect_status() {
    ((status == $1)) || fail "the exit status is $status, not $1"
}

# expect_exactly FILE LINE...
expect_exactly() {
    [[ $(<"$1") == "$(printf '%s\n' "${@:2}")" ]] || fail "$1 should be: ${*:2}"
}

# expect_within FILE TEXT...
expect_within() {
    local text
    for text in "${@:2}"; do
        grep -qF -- "$text" "$1" || fail "$1 lacks: $text"
    done
}

# expect_success LINE...
expect_success() {
    expect_status 0
    expect_exactly stdout "$@"
    expect_exactly stderr
}

# expect_failure STATUS TEXT...
expect_failure() {
    expect_status "$1"
    expect_within stderr "${@:2}"
}

run_tests() {
    local test
    for test in $(compgen -A function test_); do
        mkdir "$test"
        if (cd "$test" && "$test"); then echo "ok $test"; else echo "not ok $test"; fi
    done
}
