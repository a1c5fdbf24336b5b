# The examples in the README and docs/, by the tag of their fence:
#
#   scheme          a dialogue at the REPL, in one process for each page. Layout does not count,
#                   and … stands for any text
#   scheme varies   the same, but any number will do
#   scheme NAME     a file to save
#   sh              commands that must succeed
#   c               an excerpt, which must stand in a file that the tests build
# shellcheck shell=bash source=tests/cli/harness.sh
. "$(dirname "$0")/harness.sh"

root=$(cd "$(dirname "$0")/../.." && pwd)

take_apart() {
    awk '
        /^```/ { is_inside = !is_inside; tag = substr($1, 4); detail = $2; blocks++; next }
        !is_inside { next }
        tag == "sh" { print >"commands"; next }
        tag == "c" { print >("excerpt-" blocks); next }
        tag != "scheme" { next }
        detail ~ /\./ { print >detail; next }
        /^> / {
            print "(display \"\\xc;\")" >"typed"
            printf "\n=" >"expected"
            is_typed = 1
        }
        is_typed && /^[> ] / { print substr($0, 3) >"typed"; next }
        {
            is_typed = 0
            sub(/^\$[0-9]+ = /, "")
            gsub(/[][\\*?+@!]/, "\\\\&")
            gsub(/…/, "*")
            if (detail == "varies")
                gsub(/[0-9][0-9.]*( ?([mu]?s|bytes|K|M|G))?/, "[0-9]*")
            printf " %s", $0 >"expected"
        }
        END { print "" >"expected" }
    ' "$1"
}

squeezed() {
    tr -s ' \n' ' '
}

check_dialogue() {
    local pattern answer
    "$MIDDEN" -i <typed 2>&1 | squeezed | tr '\f' '\n' | sed '1d; s/^ //; s/ $//' >stdout
    while IFS= read -r pattern; do
        IFS= read -r answer <&3
        # shellcheck disable=SC2053 # it is a pattern
        [[ $answer == $pattern ]] || fail "expected $pattern, but got $answer"
    done < <(sed -n 's/^= *//p' expected | tr -s ' ') 3<stdout
}

check_page() {
    local excerpt
    command_line=$1
    touch stdout stderr
    mkdir bin && ln -s "$MIDDEN" bin/midden
    echo '(display (length (iota 100000)))' >program.scm
    take_apart "$1"
    [[ ! -e typed ]] || check_dialogue
    [[ ! -e commands ]] || PATH=$PWD/bin:$PATH sh -e commands >stdout 2>stderr </dev/null ||
        fail 'a command failed'
    for excerpt in excerpt-*; do
        [[ ! -e $excerpt ]] || cat "$root"/examples/*/*.c "$root"/lisp/primitives/*.c | squeezed |
            grep -Ff <(squeezed <"$excerpt") >/dev/null || fail "no source has $(<"$excerpt")"
    done
}

anchors_of() {
    sed -n 's/^#\+ //p' "$1" | tr 'A-Z ' 'a-z-' | tr -cd 'a-z0-9\n-'
}

test_links_lead_somewhere() {
    local page link target
    for page in "$root"/README.md "$root"/docs/*.md; do
        command_line=$page
        while read -r link; do
            target=$(dirname "$page")/${link%%#*}
            [[ $link != \#* ]] || target=$page
            [[ -e $target ]] || fail "there is no $link"
            [[ $link != *#* ]] || anchors_of "$target" | grep -qx -- "${link#*#}" || fail "there is no $link"
        done < <(sed 's/\x60[^\x60]*\x60//g' "$page" | grep -o '\]([^ )]*)' | sed 's/^..//; s/.$//')
    done
}

internal_names_in() {
    grep -ohwE '(gc|GC)_[A-Za-z_]+' "$@" | sort -u |
        grep -vxFf <(grep -ohwE '(gc|GC)_[A-Za-z_]+' "$root"/gc/*.h) | grep -vx 'gc_mark_.*\|gc_collectors_differ.*\|gc_zero'
}

test_the_guide_to_adding_a_collector_has_the_names_that_a_simple_one_needs() {
    local name guide=$root/docs/adding-a-collector.md
    command_line=$guide
    touch stdout stderr
    for name in $(internal_names_in "$root"/examples/collector/*.c "$root"/gc/collectors/mark_sweep.c); do
        grep -qw "$name" "$guide" || fail "it lacks $name"
    done
    for name in $(internal_names_in "$guide"); do
        grep -qw "$name" "$root"/gc/*/*.h || fail "no header has $name"
    done
}

while read -r page; do
    eval "test_$(basename "$page" .md | tr - _)() { check_page ${page@Q}; }"
done < <(grep -lE '^```(scheme|sh|c)\b' "$root"/README.md "$root"/docs/*.md)

run_tests
