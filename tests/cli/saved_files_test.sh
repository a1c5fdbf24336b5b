# Files as people save them, and output that must not be lost.
# shellcheck disable=SC1111,SC1112 # The curly quotes are meant.
# shellcheck shell=bash source=tests/cli/harness.sh
. "$(dirname "$0")/harness.sh"
export LC_ALL=C

# Each of these filters saves the same text in another way.
plainly() { cat; }
with_mark() { printf '\xef\xbb\xbf' && cat; }
as_utf16le() { iconv -f UTF-8 -t UTF-16LE; }
as_utf16be() { iconv -f UTF-8 -t UTF-16BE; }
as_marked_utf16le() { with_mark | as_utf16le; }
as_marked_utf16be() { with_mark | as_utf16be; }
with_crlf() { sed 's/$/\r/'; }
with_cr() { tr '\n' '\r'; }
without_last_newline() { printf %s "$(cat)"; }
as_notepad_does() { without_last_newline | sed '$!s/$/\r/' | as_marked_utf16le; }
ways=(plainly with_mark as_utf16le as_utf16be as_marked_utf16le as_marked_utf16be with_crlf with_cr
    without_last_newline as_notepad_does)

test_a_program_runs_the_same_however_it_is_saved() {
    local way
    for way in "${ways[@]}"; do
        printf '%s\n' '#!/usr/bin/env midden' '; a comment' $'\f' '(let ([text "é𝄞' "two \\" \
            '   joined"])' '  (write text))' '(write (string-length "é𝄞")) ; the end' |
            "$way" >"$way.scm"
        midden "$way.scm"
        expect_success '"é𝄞\ntwo joined"2'
    done
    midden <as_notepad_does.scm
    expect_success '"é𝄞\ntwo joined"2'
}

test_an_error_has_the_same_place_however_the_file_is_saved() {
    local way
    for way in "${ways[@]}"; do
        printf '%s\n' '; one' '' '"é" (car 5)' | "$way" >"$way.scm"
        midden "$way.scm"
        expect_failure 70 "$way.scm:3:5: car" '3 | "é" (car 5)'
    done
}

test_libraries_and_included_and_loaded_files_get_the_same_care() {
    local way
    for way in "${ways[@]}"; do
        printf '%s\n' '; a library' "(define-library ($way) (export x) (import (scheme base))" \
            '  (include "body.scm"))' | "$way" >"$way.sld"
        printf '%s\n' '; its body' '(define x "é")' | "$way" >body.scm
        printf '%s\n' '; a script' '(write x)' | "$way" >script.scm
        midden -e "(import ($way))" -e '(load "script.scm")'
        expect_success '"é"'
    done
}

test_data_reads_the_same_however_it_is_saved() {
    local way
    for way in "${ways[@]}"; do
        printf '%s\n' 'name é𝄞' '' '(1 "x")' | "$way" >"$way.txt"
        midden -e "(define port (open-input-file \"$way.txt\"))" \
            -p '(let* ((a (read-line port)) (b (read-line port)) (c (read port)))
                  (list a b c (eof-object? (read port))))'
        expect_success '("name é𝄞" "" (1 "x") #t)'
        midden -p '(read-line)' <"$way.txt"
        expect_success '"name é𝄞"'
    done
}

test_a_binary_port_keeps_every_byte() {
    printf '\xef\xbb\xbf\r\n\xe9' >data
    midden -p '(read-bytevector 9 (open-binary-input-file "data"))'
    expect_success '#u8(239 187 191 13 10 233)'
}

# expect_refusal TEXT PLACE CAUSE: TEXT, with printf's escapes, is the second line of a program.
expect_refusal() {
    printf '\n%b\n' "$1" >program.scm
    midden program.scm
    expect_failure 70 "program.scm:$2: " "$3"
}

test_what_is_ambiguous_gets_its_place_and_cause() {
    expect_refusal '(display "caf\xe9")' 2:14 'in Latin-1 it is "é"'
    expect_refusal '(display \x93hi\x94)' 2:10 Windows-1252
    expect_refusal '(display\xc2\xa01)' 2:9 'no-break space'
    expect_refusal '(display “hi”)' 2:10 'curly quote'
    expect_refusal '(display ‘a)' 2:10 'curly quote'
    expect_refusal '(IMPORT (SCHEME BASE))' 2:1 '#!fold-case'
    expect_refusal '#lang racket' 2:1 'a #lang line is for Racket'
}

test_latin1_data_is_an_error_that_can_be_caught() {
    printf 'one\ncaf\xe9\n' >data
    midden -e '(define port (open-input-file "data")) (read-line port)' \
        -e '(guard (e ((read-error? e) (display (error-object-message e)))) (read-line port))'
    expect_status 0
    expect_within stdout data:2:4 Latin-1
}

test_open_ports_are_flushed_however_the_program_ends() {
    local ending
    for ending in 1 '(exit 3)' '(emergency-exit 3)' '(car 5)' '(raise 5)' '(gc) (gc)'; do
        rm -f file
        midden -e "(display 'shown) (display 'saved (open-output-file \"file\")) $ending"
        expect_exactly stdout shown
        expect_exactly file saved
    done
}

test_a_full_disk_is_an_error_however_the_port_ends() {
    local ending
    for ending in 1 '(exit 0)' '(close-port port)' '(flush-output-port port)' \
        '(set! port #f) (gc) (gc)'; do
        midden -e "(define port (open-output-file \"/dev/full\")) (write 1 port) $ending"
        expect_failure 70 'cannot write to /dev/full: No space left'
    done
    output=/dev/full midden --help
    expect_failure 70 'No space left'
}

test_a_limit_on_file_size_is_an_error() {
    ulimit -f 1
    midden -e '(write (make-string 9000 #\a) (open-output-file "file"))'
    expect_failure 70 'cannot write to file: File too large'
}

test_files_are_flushed_when_a_closed_pipe_ends_the_program() {
    command_line='an endless program | head'
    timeout 60 "$MIDDEN" -e '(display "saved" (open-output-file "file"))' \
        -e '(let loop () (display "y\n") (loop))' 2>stderr | head -n 1 >stdout
    status=${PIPESTATUS[0]}
    expect_success y
    expect_exactly file saved
}

run_tests
