# shellcheck shell=bash source=tests/cli/harness.sh
. "$(dirname "$0")/harness.sh"

# Memory that is free can be used or returned, and a refusal names its true cause.

figure='(define (figure name) (cdr (assq name (gc-stats))))'

# (sample COUNT EVERY) makes so many small objects, all alive at once, and keeps a few.
sample='(define (sample count every)
          (let ((all (do ((i 0 (+ i 1)) (all (list) (cons (vector i i) all))) ((= i count) all))))
            (do ((rest all (list-tail rest every)) (kept (list) (cons (car rest) kept)))
                ((null? rest) kept))))'

test_a_fragmented_heap_is_called_so_and_the_advice_works() {
    local collector job=(--heap=8M -e "$sample (define kept (sample 120000 200))"
        -p '(bytevector-length (make-bytevector 4000000))')
    for collector in mark-sweep mark-split linear-mark rc bdw; do
        midden --gc=$collector "${job[@]}"
        expect_failure 70 'out of memory: the heap is fragmented' "that $collector has left" \
            --gc=mark-compact
    done
    for collector in mark-compact copy generational immix gen-immix sticky-immix rc-immix auto; do
        midden --gc=$collector "${job[@]}"
        expect_success 4000000
    done
}

test_a_heap_that_is_too_small_is_not_called_fragmented() {
    local bytes
    for bytes in 8200000 9000000; do
        midden --gc=mark-sweep --heap=8M -e "$sample (define kept (sample 120000 200))" \
            -e "(make-bytevector $bytes)"
        expect_failure 70 'limited to 8M' --heap
    done
}

test_a_full_collection_under_auto_returns_what_scattered_survivors_held() {
    midden -p "$figure $sample
        (define kept (sample 1200000 400))
        (define before (figure 'resident-bytes))
        (gc)
        (list (> before 50000000) (< (figure 'resident-bytes) 16000000) (length kept))"
    expect_success '(#t #t 3000)'
}

test_a_limit_on_data_is_named() {
    ! grep -qa '__[at]san_init' "$MIDDEN" || return 0 # shadow memory fits under no limit
    [[ ! ${EMULATOR-} ]] || return 0                  # nor does an emulator
    ulimit -d 50000
    midden -e "(let hoard ((all '())) (hoard (cons (make-vector 100 0) all)))"
    expect_failure 70 'out of memory' 'ulimit -d'
    ! grep -q 'ulimit -v' stderr || fail 'ulimit -v is blamed'
}

test_frames_that_have_returned_leave_no_count_behind() {
    local collector
    for collector in rc rc-immix; do
        midden --gc=$collector -p "$figure
            (define (down n big)
              (if (= n 0) (begin (gc-collect) (gc-collect) 0) (+ (down (- n 1) big) (car big))))
            (define (freed? frames)
              (gc)
              (let ((before (figure 'used-bytes)))
                (down frames (make-list 10000 1))
                (gc-collect) (gc-collect)
                (< (- (figure 'used-bytes) before) 20000)))
            (map freed? '(1 4 20))"
        expect_success '(#t #t #t)'
    done
}

run_tests
