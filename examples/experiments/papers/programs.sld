;; What the papers' experiments share: the programs' sizes, samples of their heaps, and metrics.
(define-library (papers programs)
  (import (scheme base) (srfi 1) (papers figures) (papers measure) (papers text))
  (export common-programs survey heap-of sample mean-over program-table
          total-time collecting-time mean-pause mean-phase measured-threads simulated-threads)
  (begin
    (define (common-programs)
      (scaled '(gcbench binarytrees splay cache versions parser) '(parser)))

    ;; Collects often, so as to come near each program's peak of live data.
    (define (survey programs)
      (measure 1 (lambda (program) (timed program 'mark-sweep #f (option 'heap-growth 20)))
               programs))

    (define (heap-of sizes program multiple)
      (* multiple (max (or (sizes (field 'peak-live) program) 0) (expt 2 20))))

    ;; Uses an instrument about `count` times in each program. The result takes a metric of one
    ;; sample and a program, and gives the figures of all the samples.
    (define (sample instrument count sizes programs collector multiple)
      (let ((runs (measure 1 (lambda (program)
                               (probe instrument
                                      (quotient (or (sizes (field 'allocated) program) 0)
                                                (+ (scaled count 1) 1))
                                      0 program collector (heap-of sizes program multiple)))
                           programs)))
        (lambda (metric program) (map metric (or (runs (field 'samples) program) '())))))

    (define (mean-over programs figure-of) (geometric-mean (map figure-of programs)))

    ;; A row for each program.
    (define (program-table programs header cells-of)
      (table (cons "program" header)
             (map (lambda (program) (cons (code program) (cells-of program))) programs)))

    (define total-time (field 'seconds))
    (define collecting-time (field 'all 'seconds))

    ;; `kind` is ordinary, full or all.
    (define (per-pause kind metric)
      (lambda (reply) (ratio (metric reply) ((field kind 'count) reply))))

    (define (mean-pause kind) (per-pause kind (field kind 'seconds)))
    (define (mean-phase kind phase) (per-pause kind (field kind 'phases phase)))

    ;; The powers of two below the number of cores, and that number.
    (define (measured-threads)
      (let ((most (min (cores) (scaled 32 2))))
        (append (filter (lambda (threads) (< threads most)) '(1 2 4 8 16)) (list most))))

    (define simulated-threads '(4 8 16 32))))
