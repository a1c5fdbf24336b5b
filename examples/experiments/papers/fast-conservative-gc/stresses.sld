;; Sections 6.3 and 6.4: other heap sizes, and more pins.
(define-library (papers fast-conservative-gc stresses)
  (import (scheme base) (srfi 1) (method all) (papers fast-conservative-gc systems))
  (export stress-collectors)
  (begin
    (define rc-immix (conservative 'rc-immix))
    (define systems (list baseline rc-immix (conservative 'bdw) (conservative 'copy)))
    (define tight 1.25)
    (define roomy 3)

    ;; In thousandths, with the slowing that table 5 gives in twice the least heap.
    (define pin-shares '((4 . 1.007) (8 . 1.018) (16 . 1.034) (32 . 1.068) (64 . 1.11)))

    (define (heap-sizes least programs)
      (define runs
        (timed 4 (lambda (program multiple system) (request program system (* multiple (least program))))
               programs (list tight roomy) systems))
      (define (look-at multiple) (lambda (metric program system) (runs metric program multiple system)))
      (define (relative metric multiple system)
        (as-ratio (mean-over programs (lambda (program)
                                        (ratio (runs metric program multiple system)
                                               (runs metric program multiple baseline))))))
      (define in-tight (comparison (look-at tight) programs))
      (define in-roomy (comparison (look-at roomy) programs))
      (lambda ()
        (heading 3 "Other heap sizes")
        (paragraph "On " (program-list programs) ", over exact `gen-immix` in the same heap.")
        (table `("system" ,@(append-map (lambda (multiple)
                                          (list (list "total time, " multiple "× least") "collecting"))
                                        (list tight roomy)))
               (map (lambda (system)
                      (cons (system-name system)
                            (append-map (lambda (multiple)
                                          (list (relative total-time multiple system)
                                                (relative collecting-time multiple system)))
                                        (list tight roomy))))
                    (cdr systems)))
        (list
         (in-roomy "§6.3, figure 6" "In a large heap, here 3× the least, RC Immix still matches Gen Immix"
                   rc-immix baseline (stated-most 1.03) rc-immix)
         (in-roomy "§6.3, figure 6" "BDW is still slower there" (third systems) baseline above-1 baseline)
         (in-roomy "§6.3, figure 6" "So is MCC" (fourth systems) baseline above-1 baseline)
         (in-tight "§6.3, figure 6" "In a tight heap, here 1.25× the least, Gen Immix beats RC Immix"
                   rc-immix baseline above-1 baseline)
         (in-tight "§6.3, figure 6" "It beats BDW there too" (third systems) baseline above-1 baseline)
         (in-tight "§6.3, figure 6" "And it beats MCC" (fourth systems) baseline above-1 baseline))))

    (define (more-pins least programs)
      (define most (car (last pin-shares)))
      (define settings
        `(,@(map (lambda (share) (list 2 share)) (cons 0 (map car pin-shares))) (3 0) (3 ,most)))
      (define runs
        (timed 4 (lambda (program setting)
                   (request program rc-immix (* (first setting) (least program))
                            (option 'pin-share (second setting))))
               programs settings))
      (define (slowing metric multiple share)
        (as-ratio (mean-over programs (lambda (program)
                                        (ratio (runs metric program (list multiple share))
                                               (runs metric program (list multiple 0)))))))
      (define (pinning-claim multiple share papers)
        (claim "§6.4, table 5"
               (list "Pinning " (percent (/ share 1000)) " of the objects slows RC Immix by only "
                     (percent (- papers 1)) ", in " multiple "× the least heap")
               "total time with that `pin-share`, over that without" (slowing total-time multiple share)
               (twice-the-cost papers)
               (profile "It collects " (slowing (collections 'all) multiple share) " times as often.")
               (control "Outside pauses, where the pins are chosen" (slowing program-time multiple share)
                        "the work in pauses")))
      (lambda ()
        (heading 3 "More pins")
        (paragraph "Conservative `rc-immix` on the same programs. A hash of its address decides whether a "
                   "survivor is pinned. The times are over those without such pins.")
        (table '("heap" "pinned" "objects in a collection" "total time" "time collecting")
               (map (lambda (setting)
                      (list (list (first setting) "× least") (percent (/ (second setting) 1000))
                            (as-ratio (mean-over programs
                                                 (lambda (program)
                                                   (runs (per-pause 'all (field 'all 'pinned)) program
                                                         setting))))
                            (apply slowing total-time setting) (apply slowing collecting-time setting)))
                    settings))
        (append (map (lambda (entry) (pinning-claim 2 (car entry) (cdr entry))) pin-shares)
                (list (pinning-claim 3 most 1.053)))))

    ;; There is time for half of the programs: two of short-lived data, and one that changes old data.
    (define (stress-collectors least)
      (let* ((programs (scaled '(gcbench binarytrees cache) (common-programs)))
             (sizes (heap-sizes least programs))
             (pins (more-pins least programs)))
        (lambda () (let ((claims (sizes))) (append claims (pins))))))))
