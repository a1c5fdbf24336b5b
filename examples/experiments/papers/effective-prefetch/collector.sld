;; Section 7.2, and Boehm's result in section 2: whole programs under mark-sweep.
(define-library (papers effective-prefetch collector)
  (import (scheme base) (srfi 1) (method all))
  (export whole-programs lazy-sweeping)
  (begin
    (define (whole-programs sizes programs)
      (define roomy 3)
      (define tight 1.3)
      (define runs
        (timed 4 (lambda (program multiple variant)
                   (probe (whole-run) (benchmark program) 'mark-sweep (times-live multiple sizes program)
                          (option 'enqueue (first variant)) (option 'prefetch-distance (second variant))))
               programs (list roomy tight) '((node 0) (edge 8))))
      (define (effect metric multiple . some)
        (mean-over (if (null? some) programs some)
                   (lambda (program)
                     (ratio (runs metric program multiple '(edge 8))
                            (runs metric program multiple '(node 0))))))
      (define (marking-share multiple program)
        (ratio (runs (phase-time 'mark) program multiple '(node 0))
               (runs total-time program multiple '(node 0))))
      (define (total-claim where words multiple criterion)
        (define (with-papers-gain program)
          (difference 1 (product 0.3 (marking-share multiple program))))
        (claim where words
               (list "total time with marks at the side, in edge order at "
                     "distance 8 over plain marking, at " multiple "× live")
               (as-ratio (effect total-time multiple)) criterion
               (profile "For the time collecting the ratio is "
                        (as-ratio (effect collecting-time multiple))
                        ", with marks at the side.")
               (control "If marking had gained the paper's 30%"
                        (as-ratio (mean-over programs with-papers-gain))
                        "the smaller gain of our marking")
               (control "On `splay` alone, whose data is scattered"
                        (as-ratio (mean-over (scaled '(splay) programs)
                                             (lambda (program) (effect total-time multiple program))))
                        "the orderly layout of the others' data")))
      (lambda ()
        (heading 3 "Prefetching in whole programs")
        (paragraph "`mark-sweep` in edge order at distance 8, over node order without prefetching. "
                   "Its least heap is a little over the live data, so multiples "
                   "of that stand for the paper's.")
        (program-table programs
                       (append-map (lambda (multiple)
                                     (list (list "collecting, " multiple "× live") "total time"))
                                   (list roomy tight))
                       (lambda (program)
                         (append-map (lambda (multiple)
                                       (list (as-ratio (effect collecting-time multiple program))
                                             (as-ratio (effect total-time multiple program))))
                                     (list roomy tight))))
        (list
         (total-claim "§7.2, figure 5"
                      (list "In 3× the least heap, edge order with prefetching saves 4 to "
                            "6% of the total time, by machine")
                      roomy (half-the-effect 0.96))
         (total-claim "§7.2, figure 7" "In 1.125× the least heap it saves 11 to 18%, by machine"
                      tight (half-the-effect 0.89))
         (claim "§7.2" "Its effect on the time collecting does not depend on the heap's size"
                (list "that effect at " tight "× live over " roomy "× live")
                (as-ratio (ratio (effect collecting-time tight) (effect collecting-time roomy))) alike
                (control "For the marking phase alone"
                         (as-ratio (ratio (effect (phase-time 'mark) tight)
                                          (effect (phase-time 'mark) roomy)))
                         "the sweep's share")))))

    (define (lazy-sweeping sizes programs)
      (define runs
        (timed 4 (lambda (program lazy)
                   (probe (whole-run) (benchmark program) 'mark-sweep (times-live 3 sizes program)
                          (option 'lazy-sweep lazy)))
               programs '(off on)))
      (define (effect metric)
        (lambda (program) (ratio (runs metric program 'on) (runs metric program 'off))))
      (define (sweep-share program)
        (ratio (runs (phase-time 'sweep) program 'off) (runs total-time program 'off)))
      (lambda ()
        (heading 3 "Lazy and eager sweeping")
        (paragraph "`mark-sweep` in heaps of 3× live.")
        (program-table programs '("total time, lazy over eager" "time in pauses"
                                  "eager sweep's share of the total")
                       (lambda (program)
                         (list (as-ratio ((effect total-time) program))
                               (as-ratio ((effect collecting-time) program))
                               (as-share (sweep-share program)))))
        (list
         (claim "§2" "Lazy sweeping pays, by up to 17% in the work of Boehm that the paper builds on"
                "total time, lazy over eager" (as-ratio (mean-over programs (effect total-time))) below-1
                (always (profile "For the median program the figure is "
                                 (as-ratio (median (map (effect total-time) programs)))
                                 ". The eager sweep takes " (as-share (mean (map sweep-share programs)))
                                 " of the total time, which is all that laziness can save directly."))))))))
