;; Shahriyar, Blackburn and McKinley (2014), sections 5 and 6.
(define-library (papers fast-conservative-gc)
  (import (scheme base) (srfi 1) (papers figures) (papers findings) (papers measure) (papers plot)
          (papers programs) (papers text))
  (export fast-conservative-gc)
  (begin
    (define line-bytes 256)
    (define block-bytes 32768)

    (define (six-collectors programs sizes)
      (define collectors '(copy mark-sweep rc immix sticky-immix rc-immix generational))
      (define multiples (scaled '(2 3 5) '(3)))
      (define runs
        (measure 2 (lambda (program multiple collector)
                     (timed program collector (heap-of sizes program multiple)))
                 programs multiples collectors))
      (define (relative metric collector base multiple)
        (mean-over programs (lambda (program)
                              (ratio (runs metric program multiple collector)
                                     (runs metric program multiple base)))))
      (define (series metric)
        (map (lambda (collector)
               (cons collector
                     (map (lambda (multiple)
                            (mean-over programs
                                       (lambda (program)
                                         (ratio (runs metric program multiple collector)
                                                (runs metric program 3 'mark-sweep)))))
                          multiples)))
             collectors))
      (define (against claim collector base criterion guess)
        (finding claim (text "total time of " (code collector) " over " (code base) " at 3× live")
                 (relative total-time collector base 3) rounded criterion
                 (measured "for the time collecting the ratio is "
                           (rounded (relative collecting-time collector base 3))
                           ", and collecting is "
                           (percent (mean (map (lambda (program)
                                                 (ratio (runs collecting-time program 3 base)
                                                        (runs total-time program 3 base)))
                                               programs)))
                           " of the time under " (code base) ".")
                 (conjecture guess)))

      (heading 3 "Six collectors by heap size")
      (paragraph "Means over " (join (map code programs) ", ") ", relative to `mark-sweep` at 3× live. "
                 "`copy` is the paper's MCC and `mark-sweep` stands for BDW. Its baseline, an exact "
                 "generational Immix, does not exist here; `generational` is the nearest. It "
                 "compares at twice the least heap, which is more than twice the live data.")
      (table `("collector" ,@(map (lambda (multiple) (text "total, " (times multiple))) multiples)
                           ,@(map (lambda (multiple) (text "collecting, " (times multiple))) multiples))
             (map (lambda (total collecting)
                    (cons (code (car total)) (map rounded (append (cdr total) (cdr collecting)))))
                  (series total-time) (series collecting-time)))
      (bar-plot "conservative-heaps" "Total time by heap size" "heap over peak live data"
                "over mark-sweep at 3× live" (map times multiples) (series total-time))
      (list
       (against "Conservative RC Immix matches a good generational collector"
                'rc-immix 'generational (at-most 1.03)
                "counting costs more for each survivor than copying does, and pairs are small.")
       (against "BDW is about 12% slower than conservative RC Immix"
                'mark-sweep 'rc-immix (at-least 1.05)
                (text "our `mark-sweep` bumps a pointer through its holes, so it has the locality "
                      "that BDW's free lists lack."))
       (against "MCC is about 45% slower than conservative RC Immix"
                'copy 'rc-immix (at-least 1.2)
                (text "our `copy` keeps only the reachable objects of a pinned block and reuses its "
                      "gaps, and an interpreter's own time dilutes every difference."))))

    (define (conservatism programs sizes)
      (define samples (sample 'conservatism 12 sizes programs 'immix 3))
      (define (average key program) (mean (samples (field key) program)))
      (define (share key bytes)
        (lambda (program) (ratio (average key program) (ratio (average 'live-bytes program) bytes))))
      (define retained (share 'retained-bytes 1))
      (define in-lines (share 'pinned-lines line-bytes))
      (define in-blocks (share 'pinned-blocks block-bytes))
      (define (overall share) (mean (map share programs)))

      (heading 3 "Excess retention and pinning")
      (paragraph "Means of samples that are taken in the allocator, under `immix` at 3× live. The last "
                 "three columns are shares of the live bytes. What only ambiguous roots keep is an "
                 "upper bound on the excess, since some of those roots are real. The interpreter's "
                 "frames are scanned precisely, so there are fewer ambiguous roots than in the paper.")
      (program-table programs
                     '("ambiguous words" "accepted" "objects pinned" "kept only by them"
                       "pinned lines" "pinned blocks")
                     (lambda (program)
                       (append (map (lambda (key) (rounded (average key program)))
                                    '(ambiguous-roots accepted-roots pinned-objects))
                               (map (lambda (share) (percent (share program)))
                                    (list retained in-lines in-blocks)))))
      (list
       (finding "Ambiguous roots retain little: 0.02% of the live data on average, 6.1% at worst"
                "the median program's share" (median (map retained programs)) percent (at-most 0.01)
                (measured "the largest share is " (percent (largest (map retained programs))) ".")
                (conjecture "a stale word on the C stack holds the root of a large dead structure."))
       (finding "Pinning by lines touches only 0.2% of the live heap"
                "pinned lines over live bytes" (overall in-lines) percent (at-most 0.005)
                (conjecture "these heaps are much smaller than the paper's."))
       (finding "Pinning by pages of 4 KB takes ten times the memory of pinning by lines"
                "pinned blocks, of 32 KB, over pinned lines, in bytes"
                (ratio (overall in-blocks) (overall in-lines)) rounded (at-least 10)
                (conjecture "the pinned objects are neighbours."))))

    (define (raised-pinning programs sizes)
      (define factors (scaled '(1 2 4 8 16 32) '(1 32)))
      (define runs
        (measure 2 (lambda (program factor)
                     (timed program 'rc-immix (heap-of sizes program 3) (option 'pin-factor factor)))
                 programs factors))
      (define (cost metric factor)
        (mean-over programs (lambda (program)
                              (ratio (runs metric program factor) (runs metric program 1)))))
      (define (pinned factor)
        (mean (map (lambda (program)
                     (ratio (runs (field 'all 'pinned) program factor)
                            (runs (field 'all 'count) program factor)))
                   programs)))

      (heading 3 "Raised pinning")
      (paragraph "`rc-immix` at 3× live, with random objects pinned beside those that must be. Times are "
                 "means over the programs, relative to a `pin-factor` of 1. At its factor of 32 the "
                 "paper pins 6.4% of the objects, so compare the counts too.")
      (table '("`pin-factor`" "objects pinned in a collection" "total time" "time collecting")
             (map (lambda (factor)
                    (cons factor (map rounded (list (pinned factor) (cost total-time factor)
                                                    (cost collecting-time factor)))))
                  factors))
      (list (finding "Pinning 32 times as much slows RC Immix by only 5 to 11%"
                     "total time at a factor of 32 over that at 1" (cost total-time 32)
                     rounded (at-most 1.11)
                     (measured "for the time collecting the ratio is "
                               (rounded (cost collecting-time 32)) ".")
                     (conjecture "choosing the objects takes time, and pinned garbage stays."))))

    (define (fast-conservative-gc)
      (let* ((programs (common-programs)) (sizes (survey programs)))
        (in-turn (lambda () (six-collectors programs sizes))
                 (lambda () (conservatism programs sizes))
                 (lambda () (raised-pinning programs sizes)))))))
