# shellcheck shell=bash source=tests/cli/harness.sh
# What an error's report and ,backtrace say of the calls that led to it.
. "$(dirname "$0")/harness.sh"
calls=$(realpath "$(dirname "$0")/higher-order-calls.txt")

# Keeps the lines that name procedures, without their places.
keep_names() {
    sed -n -E 's/, (called )?at [^ ]*//; s/^  in //p; /^(#[0-9]| *\.\.\.)/p' "$1" >names
}

# expect_calls PROGRAM NAME...: with the optimiser and without.
expect_calls() {
    local flags
    echo "$1" >p.scm
    for flags in -I. --no-optimise; do
        midden --max-stack=1M "$flags" p.scm
        keep_names stderr
        expect_exactly names "${@:2}"
    done
}

# expect_frames PROGRAM LINE...
expect_frames() {
    printf '%s\n' "$1" ,backtrace >input
    midden -i <input
    keep_names stdout
    expect_exactly names "${@:2}"
}

bad='(define (bad . x) (list (car 0))) (set! bad bad)'

test_a_built_in_procedure_goes_by_the_name_that_was_called() {
    local call name program
    while read -r call; do
        name=${call%% *}
        program="$bad (define l (list 1 2)) (define table (alist->hash-table '((1 . 2))))
                 (define (f) (list $call)) (f)"
        expect_calls "$program" bad "${name#(}" f
        expect_frames "$program" '#0 bad' "#1 ${name#(}" '#2 f' '#3 the top level'
    done <"$calls"
}

test_an_inlined_map_is_one_frame_however_far_it_has_come() {
    local program='(define (f) (list (map (lambda (x) (if (< x 5000) x (car x))) (iota 6000)))) (f)'
    expect_calls "$program" 'an anonymous procedure' map f
    expect_frames "$program" '#0 an anonymous procedure' '#1 map' '#2 f' '#3 the top level'
    echo "(define-library (l) (import (scheme base) (srfi 1)) (begin $program)) (import (l))" >input
    echo ,backtrace >>input
    midden -i <input
    keep_names stdout
    expect_exactly names '#0 an anonymous procedure' '#1 map' '#2 f' '#3 the top level'
}

test_an_error_within_a_built_in_procedure_shows_its_frame() {
    expect_frames "(map car '(1))" '#0 map' '#1 the top level'
}

test_the_helpers_of_a_macro_are_not_shown() {
    expect_calls '(define (f n) (guard (e ((string? e) 1)) (car n))) (f 1)' 'an anonymous procedure' f
}

test_repeated_frames_are_folded() {
    local down='(define (down n) (if (= n 0) (car n) (+ 1 (down (- n 1)))))'
    expect_frames "$down (down 100)" '#0 down' '#1 down (100 times)' '#101 the top level'
    expect_frames "$down (down 100000)" '#0 down' '#1 down (255 times or more)' ...
    expect_frames '(define (walk n) (if (= n 0) (car n) (list (map walk (list (- n 1)))))) (walk 50)' \
        '#0 walk' '#1 map (50 times)' '#2 walk (50 times)' '#101 the top level'
}

test_a_long_cycle_is_folded_rather_than_the_repeats_within_it() {
    local program='(define (a n k) (list (if (> k 0) (a n (- k 1)) (b n)))) (define (b n) (list (c n)))
                   (define (c n) (list (d n))) (define (d n) (list (if (= n 0) (car n) (a (- n 1) 2))))
                   (d 9)'
    expect_calls "$program" {d,c,b,a,a,a}' (9 times)' d
    expect_frames "$program" '#0 d' {'#1 c','#2 b','#3 a','#4 a','#5 a','#6 d'}' (9 times)' \
        '#55 the top level'
}

test_no_name_is_lost_without_the_optimiser() {
    expect_calls '(define (f x) (error "no" x)) (f 1)' f
    expect_calls '(define-record-type p (p x) p? (x px)) (define (f x) (px x)) (f 1)' f
    expect_calls '(define (f x) (list-tail x 3)) (f 1)' f
    expect_calls "$bad (define (f x) (map bad x)) (f '(1))" bad map f
    expect_calls '(define (f n) (do ((i 0 (+ i 1))) ((= i n)) (car i))) (f 1)' f
    expect_calls '(define (f n) (do () (#f) (do () (#f) (car n))) 1) (f 1)' f
    expect_calls '(define (f n) (let-values (((a b) (values n n))) (car a))) (f 1)' f
    midden --no-optimise -e '(define (f n) (let outer () (let inner () (car n)))) (f 1)'
    keep_names stderr
    expect_exactly names inner outer f
    midden --no-optimise -e '(define (f n) (define (helper) (car n)) (helper)) (f 1)'
    keep_names stderr
    expect_exactly names helper f
    midden --no-optimise --max-stack=1M -e '(define (f) (do () (#f) (f))) (f)'
    expect_failure 70 'recursion too deep in f:'
}

test_a_loop_without_the_optimiser_still_makes_tail_calls() {
    midden --no-optimise --max-stack=1M -p '(let () (define (f n) (do () (#t (if (= n 0) 0 (f (- n 1))))))
                                              (f 1000000))'
    expect_success 0
    echo '(define (a n) (if (> n 0) (b n) 0)) (define (b n) (a (- n 1))) (display (b 1000000))' >p.scm
    midden --no-optimise --max-stack=1M p.scm
    expect_success 0
}

run_tests
