;; The paper's systems, each a collector and a way to scan the frames, and claims that compare two.
(define-library (papers fast-conservative-gc systems)
  (import (scheme base) (srfi 1) (method all))
  (export collectors-by-need exact-system conservative baseline system-name request comparison)
  (begin
    (define collectors-by-need '(semispace copy bdw rc immix sticky-immix rc-immix gen-immix))

    (define (exact-system collector) (list collector 'precise))
    (define (conservative collector) (list collector 'ambiguous))
    (define baseline (exact-system 'gen-immix))

    (define (system-name system)
      (list (if (eq? (second system) 'precise) "exact " "conservative ") (code (first system))))

    (define (request program system bytes . options)
      (apply probe (whole-run) (benchmark program) (first system) bytes (option 'frames (second system))
             options))

    ;; Returns a procedure that makes a claim on the total time of one system over another's.
    ;; `look` takes a metric, a program and a system. The suspect is the system whose pauses would
    ;; cause a disagreement if we had made them too slow.
    (define (comparison look programs)
      (define (over top-metric top bottom-metric bottom)
        (as-ratio (mean-over programs (lambda (program)
                                        (ratio (look top-metric program top)
                                               (look bottom-metric program bottom))))))
      (lambda (where words top bottom criterion suspect . notes)
        (define (time-of system) (if (equal? system suspect) program-time total-time))
        (apply claim where words (list "total time, " (system-name top) " over " (system-name bottom))
               (over total-time top total-time bottom) criterion
               (profile "Outside pauses the ratio is " (over program-time top program-time bottom)
                        ", and inside " (over collecting-time top collecting-time bottom) ".")
               (control (list "If the pauses of " (code (first suspect)) " took no time")
                        (over (time-of top) top (time-of bottom) bottom) "their speed")
               notes)))))
