# The lint of the order of folders, on a small project of its own.
# shellcheck shell=bash source=tests/cli/harness.sh
. "$(dirname "$0")/../cli/harness.sh"

root=$(cd "$(dirname "$0")/../.." && pwd)

make_project() {
    local layers=(lisp/high lisp/low gc/collectors 'gc/collectors/*' gc/heap gc) folder
    mkdir docs
    printf '    %s   some words\n' "${layers[@]}" >docs/architecture.md
    for folder in lisp/{high,low} gc/{collectors/{one,other},heap}; do
        mkdir -p "$folder"
        touch "$folder/part.h"
    done
    touch gc/gc.h gc/collectors/registry.h
    echo '#include "gc/gc.h"' >lisp/low/part.h
    echo '#include "lisp/low/part.h"' >lisp/high/part.h
    echo '#include "gc/collectors/one/part.h"' >gc/collectors/registry.h
    echo '#include "gc/heap/part.h"' >gc/collectors/one/part.h
    echo 'void low(void) {}' >lisp/low/part.c
    echo 'void low(void); void high(void) { low(); }' >lisp/high/part.c
}

lint() {
    local folder
    for folder in lisp/{high,low}; do
        mkdir -p "build/$folder"
        cc -c "$folder/part.c" -o "build/$folder/part.o"
    done
    command_line=layers.sh status=0
    "$root/tests/lint/layers.sh" build gc lisp >stdout 2>stderr || status=$?
}

# expect_refused FILE LINE MESSAGE
expect_refused() {
    make_project
    mkdir -p "$(dirname "$1")"
    echo "$2" >>"$1"
    lint
    expect_failure 1 "$3"
}

test_uses_that_lead_down_are_accepted() {
    make_project
    lint
    expect_status 0
    expect_exactly stderr
}

test_an_include_that_leads_up_is_refused() {
    expect_refused lisp/low/part.h '#include "lisp/high/part.h"' 'lisp/low/part.h:2: includes lisp/high/part.h'
}

test_a_relative_include_is_refused() {
    expect_refused lisp/low/part.h '#include "../high/part.h"' 'includes ../high/part.h'
}

test_a_call_that_leads_up_is_refused_without_an_include() {
    expect_refused lisp/low/part.c 'void high(void); void up(void) { high(); }' 'uses high of lisp/high'
}

test_the_interpreter_sees_only_the_public_headers() {
    expect_refused lisp/low/part.h '#include <gc/heap/part.h>' 'not a public header'
}

test_families_may_not_include_each_other() {
    expect_refused gc/collectors/one/part.h '#include "gc/collectors/other/part.h"' 'includes gc/collectors/other'
}

test_a_folder_that_the_diagram_lacks_is_refused() {
    expect_refused lisp/new/part.h '' 'lisp/new: this folder is missing'
}

test_a_folder_that_only_the_diagram_has_is_refused() {
    expect_refused docs/architecture.md '    lisp/gone   some words' 'lisp/gone has no C files'
}

run_tests
