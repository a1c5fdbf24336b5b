# shellcheck shell=bash source=tests/cli/harness.sh
. "$(dirname "$0")/harness.sh"

# Large jobs work, and endless ones are refused. Each job runs small, under a few collectors in
# turn. With MIDDEN_TEST_LARGE set it runs at full size, under all.

read -ra collectors < <("$MIDDEN" -p '(gc-algorithms)' | tr -d '()')
read -ra freeing <<<"${collectors[*]/zero/}"
if [[ ${MIDDEN_TEST_LARGE-} ]]; then
    million=1000000 heap=64M small_heap=16M stride=1
else
    million=30000 heap=4M small_heap=2M stride=4
fi

# under COLLECTOR... -- COMMAND...: runs the command with each collector whose turn it is.
under() {
    local names=() turn
    while [[ $1 != -- ]]; do names+=("$1") && shift; done
    for ((turn = ${#FUNCNAME[1]} % stride; turn < ${#names[@]}; turn += stride)); do
        MIDDEN_GC=${names[turn]} "${@:2}"
    done
}

# prints LINE ARGUMENT...
prints() {
    midden "${@:2}"
    command_line="MIDDEN_GC=${MIDDEN_GC-} $command_line"
    expect_success "$1"
}

# refuses TEXT OPTION ARGUMENT...
refuses() {
    midden "${@:3}"
    command_line="MIDDEN_GC=${MIDDEN_GC-} $command_line"
    expect_failure 70 "$1" "$2"
}

# A sanitizer's shadow memory fits under no limit, and swells the resident size.
is_sanitized() {
    grep -qa '__[at]san_init' "$MIDDEN"
}

# ---- Large jobs ----------------------------------------------------------------------------------

test_deep_recursion_returns() {
    under "${collectors[@]}" -- prints $((10 * million)) -p "
        (define (count n) (if (= n 0) 0 (+ 1 (count (- n 1)))))
        (count $((10 * million)))"
}

test_a_deep_datum_is_written_read_and_compared() {
    under "${collectors[@]}" -- prints "($((2 * million + 1)) #t #f)" -p "
        (define (nest n core) (if (= n 0) core (nest (- n 1) (list core))))
        (define datum (nest $million 'a))
        (define text (let ((port (open-output-string))) (write datum port) (get-output-string port)))
        (list (string-length text)
              (equal? datum (read (open-input-string text)))
              (equal? datum (nest $million 'b)))"
}

test_apply_takes_a_long_list() {
    under "${collectors[@]}" -- prints "($million $million $million)" -p "
        (define ones (make-list $million 1))
        (list (apply + ones)
              (apply (lambda all (length all)) ones)
              (vector-length (apply vector ones)))"
}

test_an_eq_table_finds_keys_that_move() {
    under "${collectors[@]}" -- prints '(0 0)' -p "
        (import (srfi 69))
        (define table (make-hash-table eq?))
        (define keys
          (do ((i 0 (+ i 1)) (keys '() (cons (list i) keys))) ((= i $million) keys)
            (unless (null? keys) (hash-table-set! table (car keys) (make-vector 1 (caar keys))))))
        (define (lost)
          (do ((rest (cdr keys) (cdr rest))
               (n 0 (if (hash-table-exists? table (car rest)) n (+ n 1))))
              ((null? rest) n)))
        (gc)
        (list (lost) (- $million 1 (hash-table-size table)))"
}

test_a_stream_is_walked_in_a_small_heap() {
    under "${freeing[@]}" -- prints $((10 * million)) --max-heap=$heap -p "
        (define (from n) (delay (cons n (from (+ n 1)))))
        (define (nth stream n) (if (= n 0) (car (force stream)) (nth (cdr (force stream)) (- n 1))))
        (nth (from 0) $((10 * million)))"
}

test_symbols_are_collected() {
    under "${freeing[@]}" -- prints '#t' --max-heap=$heap -p "
        (define first (string->symbol \"0\"))
        (do ((i 0 (+ i 1))) ((= i $((5 * million)))) (string->symbol (number->string i)))
        (eq? first (string->symbol \"0\"))"
}

test_evaluated_code_is_collected() {
    under "${freeing[@]}" -- prints $((2 * million / 5)) --max-heap=$heap -p "
        (do ((i 0 (eval \`(let ((next (lambda (n) (+ n 1)))) (next ,i)) (interaction-environment))))
            ((= i $((2 * million / 5))) i))"
}

test_forgotten_files_are_closed() {
    echo x >in
    ulimit -n 64
    under "${freeing[@]}" -- prints x --max-heap=$heap -p "
        (do ((i 0 (+ i 1))) ((= i $((million / 500 + 100))))
          (read-char (open-input-file \"in\"))
          (write 'x (open-output-file \"out\")))
        (gc)
        (read (open-input-file \"in\"))"
}

# ---- Exhausted memory ----------------------------------------------------------------------------

hoarders="
    (define (hoard make) (let loop ((all '())) (loop (cons (make all) all))))
    (define (refused? thunk)
      (guard (e ((error-object? e) (string=? (string-copy (error-object-message e) 0 13)
                                             \"out of memory\")))
        (thunk)))
    (define makers
      (list (lambda (all) 0)
            (lambda (all) (make-vector 100 all))
            (lambda (all) (make-bytevector 100000))
            (lambda (all) (set! serial (+ serial 1)) (string->symbol (number->string serial)))))
    (define serial 0)
    (define (refusals) (map (lambda (make) (refused? (lambda () (hoard make)))) makers))"

test_guard_catches_exhaustion_again_and_again() {
    under "${freeing[@]}" -- prints '(#t #t #t #t #t #t #t #t 10000)' --max-heap=$small_heap -p "
        $hoarders (append (refusals) (refusals) (list (length (make-list 10000 0))))"
}

test_the_repl_goes_on_once_the_data_is_dropped() {
    local fill="(let loop () (set! all (cons all all)) (loop))" drop="(set! all '())"
    # shellcheck disable=SC2317 # `under` calls it
    session() {
        midden --max-heap="$small_heap" -i < <(printf '%s\n' "(define all '())" \
            "$fill" "$drop" "$fill" "$fill" "$fill" "$fill" "$fill" "$fill" "$fill" "$fill" "$drop" \
            '(length (make-list 12345 0))')
        command_line="MIDDEN_GC=$MIDDEN_GC $command_line"
        expect_within stdout 12345
        expect_within stderr "the heap is limited to $small_heap"
    }
    under "${freeing[@]}" -- session
}

test_uncaught_exhaustion_names_the_limit() {
    under "${collectors[@]}" -- refuses "limited to $heap" --max-heap --max-heap=$heap \
        -e "$hoarders (hoard list)"
}

test_a_full_heap_can_be_switched() {
    under "${freeing[@]}" -- prints 10000 --max-heap=$small_heap -p "
        (import (only (srfi 1) delete))
        (define all '())
        (define (fill) (guard (e (#t #f)) (let loop () (set! all (cons 0 all)) (loop))))
        (define names (gc-algorithms))
        (define (switch-when-full name)
          (fill)
          (gc-set-algorithm name)
          (set! all '())
          (gc))
        (for-each switch-when-full (delete 'zero names))
        (gc-set-algorithm '${freeing[0]})
        (length (make-list 10000 0))"
}

test_exhaustion_is_caught_while_collectors_are_shuffled() {
    prints '(#t #t #t #t)' --gc-shuffle=1 --max-heap=$small_heap -p "$hoarders (refusals)"
}

test_exhaustion_is_caught_under_ulimit() {
    ! is_sanitized || return 0
    ulimit -v 50000
    under "${freeing[@]}" -- prints '(#t #t #t #t)' --max-heap=1G -p "$hoarders (refusals)"
    refuses 'out of memory' 'ulimit -v' --max-heap=1G -e "$hoarders (hoard list)"
}

# mock FILE LINE...
mock() {
    mkdir -p "$(dirname "system/$1")"
    printf '%s\n' "${@:2}" >"system/$1"
    export MIDDEN_SYSTEM_ROOT=$PWD/system
}

test_the_tightest_enclosing_control_group_counts() {
    mock proc/self/cgroup 0::/outer/middle/inner
    mock sys/fs/cgroup/outer/memory.max $((64 << 20))
    mock sys/fs/cgroup/outer/middle/memory.max $((16 << 20))
    mock sys/fs/cgroup/outer/middle/inner/memory.max max
    refuses 'limited to 4M' --max-heap -e "$hoarders (hoard list)"
    refuses 'limited to 12M' container --max-heap=1G -e "$hoarders (hoard list)"
    under "${freeing[@]}" -- prints '(#t #t #t #t)' -p "$hoarders (refusals)"
}

test_a_control_group_of_version_1_counts() {
    mock proc/self/cgroup 5:cpu:/other 4:memory:/mounted/as/the/top 0::/
    mock sys/fs/cgroup/memory/memory.limit_in_bytes $((8 << 20))
    refuses 'limited to 2M' --max-heap -e "$hoarders (hoard list)"
}

test_the_memory_at_which_a_group_is_throttled_counts() {
    mock proc/self/cgroup 10:pids:/other 0::/outer/inner
    mock sys/fs/cgroup/outer/memory.high $((8 << 20))
    mock sys/fs/cgroup/outer/inner/memory.max $((64 << 20))
    refuses 'limited to 2M' --max-heap -e "$hoarders (hoard list)"
}

expect_cores() {
    midden --gc-log=- -e 1
    expect_within stdout "\"cores\":$(($1 < $(nproc) ? $1 : $(nproc))),"
}

test_the_tightest_quota_of_processor_time_counts() {
    mock proc/self/cgroup 0::/outer/inner
    mock sys/fs/cgroup/outer/inner/cpu.max 'max 100000'
    expect_cores "$(nproc)"
    mock sys/fs/cgroup/outer/inner/cpu.max '150000 100000'
    expect_cores 2
    mock sys/fs/cgroup/outer/cpu.max '20000 50000'
    expect_cores 1
}

test_a_quota_of_version_1_counts() {
    local mount
    for mount in cpu cpu,cpuacct; do
        rm -rf system
        mock proc/self/cgroup 6:cpuset:/other 5:cpu,cpuacct:/outer/inner 0::/
        mock "sys/fs/cgroup/$mount/outer/inner/cpu.cfs_quota_us" -1
        mock "sys/fs/cgroup/$mount/outer/inner/cpu.cfs_period_us" 100000
        mock "sys/fs/cgroup/$mount/outer/cpu.cfs_quota_us" 100000
        mock "sys/fs/cgroup/$mount/outer/cpu.cfs_period_us" 100000
        expect_cores 1
    done
}

test_without_proc_the_top_group_counts() {
    mock sys/fs/cgroup/cpu.max '100000 100000'
    expect_cores 1
    mock sys/fs/cgroup/memory/memory.limit_in_bytes $((8 << 20))
    refuses 'limited to 2M' --max-heap -e "$hoarders (hoard list)"
}

# With no descriptor left, nothing under /proc can be opened.
test_the_size_of_the_c_stack_is_known_without_proc() {
    ulimit -n 50
    local hoard='(define ports (let more ((all (list)))
                   (guard (e (#t all)) (more (cons (open-input-file "/dev/null") all)))))
                 (define (nested n) (do ((i 0 (+ i 1)) (x 0 (list (quote +) 1 x))) ((= i n) x)))'
    midden -e "$hoard" -p '(eval (nested 1000))'
    expect_success 1000
    ulimit -s 512
    midden -e "$hoard" -p '(eval (nested 9000))'
    expect_failure 70 'nested too deeply'
}

# ---- Endless recursion ---------------------------------------------------------------------------

recursions=(
    '(+ 1 (forever n))'
    '(cons n (forever (list n n)))'
    '(car (map forever (list n)))'
    '(guard (e ((string? e) 0)) (forever n))'
    '(+ 1 (dynamic-wind list (lambda () (forever n)) list))'
    '(+ 1 (call/cc (lambda (k) (forever k))))'
    '(parameterize ((current-output-port (current-output-port))) (forever n))'
)

test_endless_recursion_stops_at_max_stack() {
    local body
    for body in "${recursions[@]}"; do
        refuses 'recursion too deep in forever' --max-stack --max-stack=2M \
            -e "(define (forever n) $body) (forever 0)"
    done
}

test_endless_recursion_is_named_when_the_heap_fills_first() {
    local body
    for body in "${recursions[@]}"; do
        local job=(--max-heap "--max-heap=$small_heap" -e "(define (forever n) $body) (forever 0)")
        under "${freeing[@]}" -- refuses 'recursion too deep in forever' "${job[@]}"
        # Passing the error through every guard makes garbage, for which `zero` has no room.
        local under_zero='recursion too deep in forever'
        [[ $body != *guard* ]] || under_zero='out of memory'
        MIDDEN_GC=zero refuses "$under_zero" "${job[@]}"
    done
}

test_endless_recursion_is_caught_again_and_again() {
    local body
    for body in "${recursions[@]}"; do
        under "${freeing[@]}" -- prints '(9 9 9)' --max-heap=4M -p "
            (define (forever n) $body)
            (map (lambda (n) (guard (e ((error-object? e) n)) (forever n))) '(9 9 9))"
    done
}

# ---- Other refusals ------------------------------------------------------------------------------

test_absurd_sizes_are_refused() {
    refuses expt bits -e '(expt 3 (expt 10 12))'
    refuses 'out of memory' --max-heap -e '(make-vector (expt 10 13))'
    refuses '<-e>:1:' 'too large' -e '#e1e99999999999'
}

test_code_nested_too_deeply_is_refused() {
    { printf '(list %.0s' {1..10001} && printf ')%.0s' {1..10001}; } >deep.scm
    refuses deep.scm:1: nested deep.scm
}

test_a_macro_that_expands_forever_is_refused() {
    refuses again expan -e '(define-syntax again (syntax-rules () ((_ x) (again (x))))) (again 1)'
}

# ---- Resident memory -----------------------------------------------------------------------------

resident="
    (define (resident)
      (call-with-input-file \"/proc/self/status\"
        (lambda (port)
          (do () ((eq? (read port) 'VmRSS:) (* 1024 (read port)))))))
    (define (figure name) (cdr (assq name (gc-stats))))
    (define (tree n) (if (< n 2) '() (cons (tree (quotient n 2)) (tree (- n (quotient n 2))))))
    (define data (tree $((3000000 + 3 * million))))"

test_memory_goes_back_after_a_peak() {
    ! is_sanitized || return 0
    under "${freeing[@]}" -- prints '#t' -p "$resident
        (define peak (resident))
        (set! data #f)
        (do ((i 0 (+ i 1))) ((or (> (* i 8000000) (* 50 peak)) (< (resident) (/ peak 2))))
          (do ((j 0 (+ j 1))) ((= j 1000)) (set! data (make-bytevector 8000))))
        (or (< (resident) (/ peak 2)) (list peak (resident)))"
}

test_the_figures_explain_the_resident_size() {
    ! is_sanitized || return 0
    under "${collectors[@]}" -- prints '#t' -p "$resident
        (define (misfit) (abs (- 1. (/ (figure 'resident-bytes) (resident)))))
        (define before (misfit))
        (gc)
        (or (< (max before (misfit)) .15) (list before (misfit)))"
}

run_tests
