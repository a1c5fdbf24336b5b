# What the release offered at the command line, at the prompt and to Scheme programs.
# shellcheck shell=bash source=tests/cli/harness.sh
. "$TESTS/cli/harness.sh"
release=$TESTS/released/0.1.0

# The digest changes only when a file is added. To pass a test, mend midden and not the record.
test_the_record_of_the_release_is_untouched() {
    command_line='the digest of the record'
    (cd "$release" && LC_ALL=C && sha256sum -- *) | sha256sum | cut -c 1-16 >stdout 2>stderr
    expect_exactly stdout 93b4044b1485e1b8
}

# The rows of a list, without its heading and its parentheses.
rows_of() {
    sed 1d "$release/$1.txt" | tr -d '()'
}

expect_offered() {
    midden "$TESTS/released/offered.scm" "$1" "$release/$1.txt"
    expect_success "checked $(rows_of "$1" | wc -l)"
}

test_every_library_has_its_names() { expect_offered libraries; }
test_a_program_without_import_has_its_names() { expect_offered without-import; }
test_every_collector_has_its_names_and_figures() { expect_offered collectors; }
test_every_option_takes_its_settings() { expect_offered options; }
test_every_result_has_its_keys() { expect_offered keys; }

test_the_features_are_there() {
    midden -p "(cond-expand ((and r7rs midden exact-closed exact-complex ieee-float full-unicode
                                  ratios posix unix gnu-linux lp64 little-endian) 'all))"
    expect_success all
}

test_every_collector_is_taken_by_flag_and_summed_up() {
    local name rest key
    while read -r name rest; do
        midden --gc="${name^^}" --gc-stats -p '(gc-algorithm)' </dev/null
        expect_exactly stdout "$name"
        for key in $(<"$release/summary.txt") ${rest#*)}; do
            grep -q "^$key " stderr || fail "the summary lacks $key"
        done
    done < <(sed '1d; s/^(//; s/)$//' "$release/collectors.txt")
    for name in mccarthy mcc swiper {rc,rc-immix,immix,sticky-immix}-cons; do
        midden --gc="$name" -e 1
        expect_success
    done
}

test_every_option_is_taken_by_flag() {
    local name settings setting
    while read -r name settings; do
        for setting in $settings; do
            midden --gc-option="$name=$setting" -p "(gc-option '$name)" </dev/null
            expect_success "$setting"
        done
    done < <(rows_of options)
    midden --gc-option=lazy-sweep={off,false,0,1,true,on} --gc-option=young-size=1.5M \
        -p "(map gc-option '(lazy-sweep young-size))"
    expect_success '(#t 1572864)'
}

test_the_flags_that_run_code() {
    echo '(write (cdr (command-line)))' >-p.scm
    midden -D one -Dtwo --no-optimise -e '(define x 1)' -p '(cond-expand ((and one two) x))' \
        -- -p.scm a --gc=b
    expect_success 1 '("a" "--gc=b")'
    midden - a <./-p.scm
    expect_success '("a")'
    midden <./-p.scm
    expect_success '()'
    midden -i -e '(define x 5)' <<<'(+ x 1)'
    expect_success 6
}

test_the_library_path() {
    local folder
    for folder in front variable back; do
        mkdir "$folder"
        echo "(define-library (a) (export x) (import (scheme base)) (begin (define x '$folder)))" \
            >"$folder/a.sld"
    done
    MIDDEN_PATH=none:variable midden -A back -I front -e '(import (a))' -p x
    expect_success front
    MIDDEN_PATH=none:variable midden -Aback -Inone -e '(import (a))' -p x
    expect_success variable
    midden -A back -e '(import (a))' -p x
    expect_success back
}

test_the_flags_of_the_heap() {
    local statistic='(define (statistic key) (cdr (assq key (gc-stats))))' size
    for size in 8388608 8192K 8M 8MB 8MiB 0.0078125G; do
        midden --heap="$size" -e "$statistic" -p "(statistic 'heap-bytes)"
        expect_success 8388608
    done
    MIDDEN_GC=rc midden --max-heap 16M --gc-threads=3 -e "$statistic" \
        -p "(list (gc-algorithm) (statistic 'max-heap-bytes) (gc-option 'threads))"
    expect_success '(rc 16777216 3)'
    midden --gc-stress=100 --gc-shuffle=1 --gc-verify -e "$statistic (make-list 1000 0)" \
        -p "(list (>= (statistic 'collections) 10) (> (statistic 'switches) 0))"
    expect_success '(#t #t)'
    midden --max-stack=1M -e '(define (f n) (if (= n 0) 0 (+ 1 (f (- n 1))))) (f 1000000)'
    expect_failure 70 --max-stack
}

test_the_flags_of_logs() {
    midden --gc-log=- --gc-log-maps=on --gc-trace=trace -e '(gc)'
    expect_within stdout midden-gc-log '"map":'
    expect_within trace midden-gc-trace
    midden --gc-log=log --gc-log-maps=off -e '(gc)'
    expect_within log '"collection"'
    ! grep -q '"map":' log || fail 'the log has a map'
}

test_help_and_version() {
    local command flag
    for command in '' compare report; do
        for flag in --help -h; do
            midden ${command:+"$command"} "$flag"
            expect_status 0
            expect_within stdout "Usage: midden $command"
        done
    done
    midden --version
    expect_status 0
    grep -Eq '^midden [0-9]+\.[0-9]+\.[0-9]+' stdout || fail 'there is no version'
}

test_exit_statuses() {
    local expected code
    while read -r expected code; do
        midden -e "$code" </dev/null
        expect_status "$expected"
    done <<'END'
0 (exit)
0 (exit #t)
1 (exit #f)
7 (exit 7)
0 (emergency-exit)
7 (emergency-exit 7)
1 (test-begin "t") (test-assert #f) (test-end)
70 (car 1)
END
    midden --no-such-flag
    expect_status 2
    midden no-such-file.scm
    expect_status 2
    midden --heap=1M -e '(make-list 1000000 0)'
    expect_status 70
}

compare() {
    midden compare --midden="$MIDDEN" "$@"
}

test_the_flags_of_compare() {
    echo "(write (list (gc-algorithm) (gc-option 'threads) (cdr (command-line))))" >p.scm
    compare --gc=copy,mccarthy --heap=4M,grow --max-heap=64M --runs=1 --timeout=60 --ignore-output \
        --gc-threads=3 --json=r.json --csv=r.csv p.scm a
    expect_status 0
    expect_within r.json '"timeout":60' '3 (\"a\"))'
    cut -d , -f 1,2 r.csv | LC_ALL=C sort >cells
    expect_exactly cells collector,heap copy,{0,4194304} mark-sweep,{0,4194304}
    compare --gc=copy --heap=2x --runs=1 --json=r.json --html=r.html p.scm
    expect_status 0
    expect_within r.json '"least_heap":'
    expect_within r.html midden-results
    compare --gc=all --runs=1 --commands --logs=logs p.scm
    expect_within stdout "$MIDDEN" --gc=immix --gc-log=logs/

    compare --gc=copy,immix --runs=1 p.scm
    expect_status 1
    compare --runs=0 p.scm
    expect_status 2
    compare --gc=copy --runs=1 --json=/dev/full p.scm
    expect_status 70
}

test_the_flags_of_report() {
    midden report --json=r.json --csv=r.csv --html=r.html "$release" "$release/results.json"
    expect_status 0
    for file in stdout r.json r.csv r.html; do expect_within "$file" mark-split rc-immix copy; done
    midden report no-such.log
    expect_status 2
    midden report --csv=/dev/full "$release/trees.log"
    expect_status 70
}

# tests/cli/commands_test.c has more of what they print.
test_the_commands_of_the_repl() {
    echo '(define (f x) (+ x 1))' >f.scm
    midden -i <<'END'
,load f.scm
,help car
,h cdr
,apropos string-pad
,time (f 100)
,expand (when 1 2)
,disassemble f
,trace (f 200)
,trace f
(f 300)
,untrace f
,clear
,watch on
,gc immix
,watch off
,heap
,quit
(exit 9)
END
    expect_status 0
    expect_within stdout '(car pair)' '(cdr pair)' string-pad-left allocated '(if 1 2)' 'f:' \
        '(f 200)' '(f 300)' 'immix: '
    [[ $(<stderr) == '[gc '*' to immix, '* && $(wc -l <stderr) == 1 ]] || fail 'a command failed'
    midden -i <<<$'(car 1)\n,backtrace\n,b'
    (($(grep -c '^#0 ' stdout) == 2)) || fail 'there are not two backtraces'
}

run_tests
