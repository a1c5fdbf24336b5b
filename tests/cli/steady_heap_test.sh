# shellcheck shell=bash source=tests/cli/harness.sh
. "$(dirname "$0")/harness.sh"

# A program that churns weak or guarded objects needs no more memory the longer it runs. Each kind
# runs under a few collectors. With MIDDEN_TEST_LARGE set it runs for longer, under all.

read -ra freeing < <("$MIDDEN" -p '(gc-algorithms)' | tr -d '()' | sed 's/zero//')
if [[ ${MIDDEN_TEST_LARGE-} ]]; then scale=2; else scale=1; fi

# is_steady KIND STEPS COLLECTOR...
is_steady() {
    local collector early late percent names=("${@:3}")
    ((scale == 1)) || names=("${freeing[@]}")
    for collector in "${names[@]}"; do
        midden --gc="$collector" --gc-option=young-size=256K "$TESTS/cli/programs/churn.scm" \
            "$1" $(($2 * scale))
        expect_status 0
        read -r early late <stdout
        # A table may double late. And auto may change to a collector that needs twice the room.
        if [[ $collector == auto ]]; then percent=250; else percent=175; fi
        ((late * 100 < early * percent)) || fail "the peak grew from ${early}K to ${late}K"
        ((late < 28000 * scale)) || fail "the peak is ${late}K"
    done
}

test_a_weak_table_whose_keys_die_is_steady() {
    is_steady dead-keys 1500000 auto mark-sweep rc
    is_steady ageing-keys 1500000 generational
    is_steady keys-in-values 1500000 rc-immix
}

test_weak_boxes_and_ephemerons_are_steady() {
    is_steady boxes-of-one-object 1500000 rc rc-immix
    is_steady ephemerons 1500000 sticky-immix gen-immix
}

test_symbols_and_unbound_names_are_steady() {
    is_steady symbols 3000000 gen-immix rc-immix
    is_steady ageing-symbols 1500000 linear-mark
    is_steady unbound-names 100000 auto mark-split
}

test_a_guardian_that_is_emptied_is_steady() {
    is_steady guarded-pairs 1500000 mark-compact
    is_steady guarded-bytes 400000 auto immix
    is_steady ageing-guarded 1500000 generational
}

test_guardians_that_die_before_their_object_are_steady() {
    is_steady guardians 1000000 mark-sweep
    is_steady guardians 4000000 gen-immix
}

# under_all LINE ARGUMENT...
under_all() {
    local collector
    for collector in "${freeing[@]}"; do
        midden --gc="$collector" "${@:2}"
        expect_success "$1"
    done
}

test_a_weak_table_without_a_live_key_does_not_exhaust_a_small_heap() {
    under_all '#t' --heap=4M -p "
        (import (srfi 69) (midden weak))
        (define table (make-weak-hash-table eq?))
        (do ((i 0 (+ i 1))) ((= i $((400000 * scale ** 2)))) (hash-table-set! table (list i) i))
        (gc)
        (< (hash-table-size table) 10)"
}

test_dead_guarded_objects_do_not_exhaust_a_small_heap() {
    under_all '#t' --heap=4M -p "
        (import (midden weak))
        (define guardian (make-guardian))
        (define (drain n) (if (guardian) (drain (+ n 1)) n))
        (do ((i 0 (+ i 1)) (heard 0 (drain heard)))
            ((= i 10000) (gc) (> (drain heard) 9990))
          (guardian (make-bytevector 4000 0) i))"
}

test_a_limit_on_work_lists_does_not_limit_a_guardian() {
    under_all '#t' --gc-option=work-list-limit=4096 -p "
        (import (midden weak))
        (define guardian (make-guardian))
        (for-each guardian (map list (make-list 1000 0)))
        (gc)
        (do ((heard 0 (+ heard 1))) ((not (guardian)) (> heard 990)))"
}

run_tests
