# shellcheck shell=bash source=tests/cli/harness.sh
. "$(dirname "$0")/harness.sh"

statistic() {
    echo "(cdr (assq '$1 (gc-stats)))"
}

test_features_can_be_added() {
    midden -D fast -Dsafe -p "(cond-expand ((and fast safe (not slow)) 'both) (else 'other))"
    expect_success both
}

test_help_and_version() {
    midden --help
    expect_status 0
    expect_within stdout Usage --max-heap=SIZE rc-immix backup-every
    midden --version
    expect_status 0
    expect_within stdout 'midden ' 'GMP ' 'libunistring ' 'Jansson ' 'editline ' 'Chart.js '
}

test_the_collector_is_chosen_by_option_then_by_variable() {
    midden -p '(gc-algorithm)'
    expect_success auto
    MIDDEN_GC=linear-mark midden -p '(gc-algorithm)'
    expect_success linear-mark
    MIDDEN_GC=wrong midden --gc RC-Immix-Cons -p '(gc-algorithm)'
    expect_success rc-immix
}

test_sizes_are_understood_as_people_write_them() {
    local size
    for size in 64M 64m 64MB 64MiB '64 MB' 65536K 0.0625G 67108864; do
        midden --heap="$size" -p "$(statistic heap-bytes)"
        expect_success 67108864
    done
    midden --heap=64 MB -p "$(statistic heap-bytes)"
    expect_success 67108864
}

test_wrong_sizes_are_explained() {
    local size
    for size in '' lots -5M 5X 1e9 1.2.3M 99999999999999999999G; do
        midden --max-heap="$size" -e 1
        expect_failure 2 '--max-heap needs a size such as 64M'
    done
    midden --heap=64 -e 1
    expect_failure 2 'not 64 bytes'
    midden --heap=64M --max-heap=1G -e 1
    expect_failure 2 'only one'
}

test_misspellings_get_a_hint() {
    midden --gc=marksplit
    expect_failure 2 'Did you mean mark-split?' rc-immix
    MIDDEN_GC=linear-mrak midden
    expect_failure 2 MIDDEN_GC 'Did you mean linear-mark?'
    midden --gc-stat
    expect_failure 2 'Did you mean --gc-stats?'
    midden -heap=64M
    expect_failure 2 'Did you mean --heap?'
    midden --gc-option=backup_every=1
    expect_failure 2 'Did you mean backup-every?'
    midden --frobnicate
    expect_failure 2 'no option --frobnicate' --help
}

test_missing_and_needless_values() {
    midden -e
    expect_failure 2 '-e needs a value'
    midden --gc-stats=yes
    expect_failure 2 'takes no value'
    midden --gc-stress=0
    expect_failure 2 'from 1 up'
}

test_gc_options() {
    midden --gc-option=backup-every=5 --gc-option=split-threshold=4K \
        --gc-option=defragment=off -p "(map gc-option '(backup-every split-threshold defragment))"
    expect_success '(5 4096 #f)'
    midden --gc-option=prefetch-distance=8 --gc-option=prefetch-distance=-1 -p "(gc-option 'prefetch-distance)"
    expect_success -1
    midden --gc-option=prefetch-distance=-2
    expect_failure 2 'an integer from -1 to 64'
    midden --gc-option=defragment=maybe
    expect_failure 2 'on or off'
    midden --gc-option=backup-every=-1
    expect_failure 2 'an integer from 0'
    midden --gc-option=backup-every
    expect_failure 2 KEY=VALUE
}

test_gc_threads() {
    midden --gc-threads=8 --gc-verify -e '(define lists (map (lambda (n) (make-list n n)) (make-list 300 300)))' \
        -e '(gc)' -p "(gc-option 'threads)" -p '(apply + (map length lists))'
    expect_success 8 90000
    midden --gc-threads=65
    expect_failure 2 --gc-threads 'from 0 to 64'
    midden --gc-threads=many
    expect_failure 2 --gc-threads '"many"'
}

test_statistics_are_printed_however_the_program_ends() {
    midden --gc-stats --gc=mark-split -e '(gc) (exit 3)'
    expect_failure 3 mark-split full-collections max-pause-seconds
    midden --gc-stats -e '(car 1)'
    expect_failure 70 allocated-bytes
}

test_stress_and_shuffle_force_collections_and_switches() {
    midden --gc-stress=100 --gc-shuffle=7 --gc-verify -p '(length (make-list 5000 0))' \
        -p "(>= $(statistic collections) 50)" -p "(>= $(statistic switches) 10)"
    expect_success 5000 '#t' '#t'
}

test_the_optimiser_can_be_turned_off() {
    midden --no-optimise -p '(let loop ((i 0) (sum 0)) (if (> i 10) sum (loop (+ i 1) (+ sum i))))'
    expect_success 55
}

run_tests
