;; The benchmarks as experiments use them: their sizes, their least heaps, and samples of them.
(define-library (method programs)
  (import (scheme base) (srfi 1) (method arithmetic) (method experiment) (method markdown)
          (method metrics) (method requests) (method text))
  (export common-programs survey live-bytes allocated-bytes times-live least-heaps sample-keys
          locality misses-per-kilobyte mean-over program-table program-list)
  (begin
    (define (common-programs) (scaled '(gcbench binarytrees splay cache versions parser) '(parser)))

    ;; Collects often, so as to come near each program's peak of live data.
    (define (survey programs)
      (at-once (lambda (program)
                 (probe (whole-run) (benchmark program) 'mark-sweep #f (option 'heap-growth 30)))
               programs))

    (define (live-bytes sizes program) (max (or (sizes (field 'peak-live) program) 0) megabyte))
    (define (allocated-bytes sizes program) (or (sizes (field 'allocated) program) 0))
    (define (times-live multiple sizes program) (* multiple (live-bytes sizes program)))

    ;; ---- The least heap ----

    (define-record-type search (make-search program too-small enough) search?
      (program search-program)
      (too-small search-too-small)
      (enough search-enough))

    (define (trial-of search)
      (exact (round (* 1/2 (+ (search-too-small search) (search-enough search))))))

    (define (is-over? search) (< (search-enough search) (* (scaled 1.05 1.5) (search-too-small search))))

    ;; Tries a heap for each search, side by side. The result tells whether a search's heap did.
    (define (try collector options searches heap-of)
      (let ((runs (at-once (lambda (search)
                             (apply probe (whole-run) (benchmark (search-program search)) collector
                                    (heap-of search) options))
                           searches)))
        (lambda (search) (eq? (runs (field 'outcome) search) 'ok))))

    (define (bisect collector options searches)
      (if (every is-over? searches)
          searches
          (let ((fits? (try collector options (remove is-over? searches) trial-of)))
            (bisect collector options
                    (map (lambda (search)
                           (let ((program (search-program search)) (trial (trial-of search)))
                             (cond ((is-over? search) search)
                                   ((fits? search) (make-search program (search-too-small search) trial))
                                   (else (make-search program trial (search-enough search))))))
                         searches)))))

    ;; A procedure from a program to the least heap in which all the collectors run it. A collector
    ;; that fails in the heap found so far raises it, so the most demanding should come first.
    (define (least-heaps sizes programs collectors . options)
      (define (raise-for collector searches)
        (let ((fits? (try collector options searches search-enough)))
          (bisect collector options
                  (map (lambda (search)
                         (let ((heap (search-enough search)))
                           (make-search (search-program search) heap
                                        (if (fits? search) heap (* 3 heap)))))
                       searches))))
      (let ((heaps (map (lambda (search) (cons (search-program search) (search-enough search)))
                        (fold raise-for
                              (map (lambda (program) (make-search program 0 (live-bytes sizes program)))
                                   programs)
                              collectors))))
        (lambda (program) (cdr (assq program heaps)))))

    ;; ---- Samples ----

    ;; The probe's keys for so many samples, evenly spread over the program's allocation.
    (define (sample-keys count sizes program)
      (let ((count (scaled count 2)))
        (list (key 'samples count) (key 'every (quotient (allocated-bytes sizes program) (+ count 1))))))

    ;; The request that simulates the caches for the program itself, in several windows of its run.
    (define (locality caches sizes program . setting)
      (apply simulate caches
             (cons (key 'window (scaled 1000000 100000)) (sample-keys 4 sizes program))
             (benchmark program) setting))

    (define (misses-per-kilobyte level)
      (lambda (reply)
        (ratio ((in-simulation 'window level) reply)
               (ratio ((in-simulation 'window 'bytes) reply) 1024))))

    ;; ---- Over the programs ----

    (define (mean-over programs figure-of) (geometric-mean (map figure-of programs)))

    ;; A row for each program.
    (define (program-table programs header cells-of)
      (table (cons "program" header)
             (map (lambda (program) (cons (code program) (cells-of program))) programs)))

    (define (program-list programs) (join (map code programs) ", "))))
