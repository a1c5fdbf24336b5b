# The commands that take a built-in name, on every name that docs/reference.md has.
# shellcheck shell=bash source=tests/cli/harness.sh
. "$(dirname "$0")/harness.sh"

root=$(cd "$(dirname "$0")/../.." && pwd)

names() {
    sed -n 's/^| .(\{0,1\}\([^ )`]*\).*/\1/p' "$root/docs/reference.md" | grep -vx -e '' -e '--'
}

test_every_name_has_help() {
    names | sed 's/^/,help /' >input
    midden -i <input
    expect_exactly stderr
    (($(grep -c '  in (' stdout) == $(wc -l <input))) || fail 'a name has no entry'
    (($(wc -l <input) > 700)) || fail 'names are missing'
}

test_every_procedure_can_be_disassembled() {
    names | sed 's/^/,disassemble /' >input
    midden -i <input
    expect_status 0
    (($(grep -c '^    0  enter' stdout) > 700)) || fail 'listings are missing'
}

test_every_benchmark_can_be_expanded() {
    local program
    for program in "$root"/examples/benchmarks/*.scm; do
        echo ',expand (lambda ()'
        sed -e '/^(import/,/^$/d' -e '/^(include/d' "$program"
        echo '0)'
    done >input
    midden -i <input
    expect_status 0
    expect_exactly stderr
    expect_within stdout '(letrec ('
}

run_tests
