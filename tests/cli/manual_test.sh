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

test_asking_about_names_loads_no_library() {
    local used="(begin (gc) (write (assq 'used-bytes (gc-stats))) (newline))" before after
    printf '%s\n' "$used" "$used" '(lenght 1)' '(hash-table-wlak)' ',apropos e' ',help test-begin' \
        ',help srot' "$used" >input
    midden --gc=mark-sweep -i <input
    expect_within stderr 'did you mean length?' 'did you mean hash-table-walk?' 'did you mean sort?'
    expect_within stdout '(test-begin name [count])  in (srfi 64)'
    read -r _ before after < <(sed -n 's/^(used-bytes . \(.*\))/\1/p' stdout | xargs)
    # The text of each entry is kept, for later messages.
    ((after > 0 && after < before + 4000)) || fail "the live heap grew from $before to $after"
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
