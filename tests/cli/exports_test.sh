# shellcheck shell=bash source=tests/cli/harness.sh
# The standard libraries against r7rs-exports.txt, which has a line "(library): name ..." for each.
. "$(dirname "$0")/harness.sh"
here=$(dirname "$0")

# The names that a standard library could export by mistake: every word of the built-in libraries'
# sources, and every string in the C sources that could name a primitive or a special form.
candidate_names() {
    {
        cut -d : -f 2- "$here/r7rs-exports.txt"
        find "$here/../../boot" -type f -exec sed 's/;.*//' {} +
        grep -rhoE '"[^" ]+"' "$here/../../lisp/primitives" "$here/../../lisp/expand"
    } | tr -s ' ()"' '\n' | grep -xE '[-a-z0-9!$%&*/:<=>?^_~+.]+' | LC_ALL=C sort -u
}

# exported_among LIBRARY FILE: prints the names in FILE that LIBRARY exports.
exported_among() {
    midden -e "(do ((name (read-line) (read-line))) ((eof-object? name))
                 (guard (error (#t #f))
                   (environment (list 'only '$1 (string->symbol name)))
                   (display name)
                   (newline)))" <"$2"
}

test_each_standard_library_exports_its_names_and_no_others() {
    local library names checked=0
    candidate_names >candidates
    while IFS=: read -r library names; do
        exported_among "$library" candidates
        expect_status 0
        tr -s ' ' '\n' <<<"${names# }" | LC_ALL=C sort | diff - stdout || fail "$library differs"
        ((++checked))
    done <"$here/r7rs-exports.txt"
    ((checked == 16)) || fail "the list has $checked libraries"
}

run_tests
