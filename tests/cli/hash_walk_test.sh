# shellcheck shell=bash source=tests/cli/harness.sh
. "$(dirname "$0")/harness.sh"

# Each removal leaves a hole before the first entry. At this size, a walk that went over all the
# holes every time would not finish.
take_all='
    (import (srfi 69) (midden weak))
    (define (first-key table)
      (call/cc (lambda (leave) (hash-table-walk table (lambda (key item) (leave key))))))
    (define (take-all table)
      (do ((i 0 (+ i 1))) ((= i 400000)) (hash-table-set! table i i))
      (gc)
      (do ((taken 0 (+ taken 1))) ((zero? (hash-table-size table)) taken)
        (hash-table-delete! table (first-key table))))'

test_a_table_is_emptied_from_its_first_entry_in_linear_time() {
    midden -e "$take_all" -p '(take-all (make-hash-table))'
    expect_success 400000
}

test_a_weak_table_whose_first_key_has_died_is_emptied_in_linear_time() {
    midden -e "$take_all" -p "
        (define table (make-weak-hash-table eqv?))
        (define key (list 'key))
        (hash-table-set! table key 0)
        (do ((i 0 (+ i 1))) ((= i 400000)) (hash-table-set! table i i))
        (set! key #f)
        (take-all table)"
    expect_success 400000
}

run_tests
