;; Sections 6.1 and 6.2: exact and conservative collectors in twice the least heap.
(define-library (papers fast-conservative-gc collectors)
  (import (scheme base) (srfi 1) (method all) (papers fast-conservative-gc systems))
  (export compare-collectors)
  (begin
    (define papers-caches '((32768 8) (262144 8)))

    (define paired '(bdw rc immix sticky-immix rc-immix))
    (define mcc (conservative 'copy))
    (define swiper (exact-system 'generational)) ; a control for the baseline
    (define bdw (conservative 'bdw))
    (define rc-immix (conservative 'rc-immix))

    (define systems
      `(,baseline ,@(append-map (lambda (name) (list (exact-system name) (conservative name)))
                                (append paired '(semispace)))
                  ,mcc ,swiper))

    ;; The closest claims are about these, so they run in every round.
    (define main-systems (list baseline rc-immix))

    (define (compare-collectors sizes least programs)
      (define runs
        (timed (lambda (program system) (if (member system main-systems) 8 4))
               (lambda (program system) (request program system (* 2 (least program))))
               programs systems))
      (define simulated-programs (scaled '(binarytrees cache versions) programs))
      (define misses
        (once (lambda (program system)
                (locality papers-caches sizes program (first system) (* 2 (least program))
                          (option 'frames (second system))))
              simulated-programs (list bdw rc-immix)))
      (define (over metric top bottom)
        (mean-over programs
                   (lambda (program) (ratio (runs metric program top) (runs metric program bottom)))))
      (define (relative metric system) (as-ratio (over metric system baseline)))
      (define (price metric)
        (as-ratio (mean-over paired
                             (lambda (name) (over metric (conservative name) (exact-system name))))))
      (define (family metric names)
        (mean-over names (lambda (name)
                           (mean-over programs
                                      (lambda (program) (runs metric program (conservative name)))))))
      (define immixes '(immix sticky-immix rc-immix))
      (define (longest-phases system)
        (define (share phase)
          (as-share (ratio (sum (map (lambda (program) (runs (phase-time phase) program system))
                                     programs))
                           (sum (map (lambda (program) (runs collecting-time program system))
                                     programs)))))
        (join (filter-map (lambda (phase)
                            (let ((figure (share phase)))
                              (and (> (or (figure-middle figure) 0) 0.1) (prose phase " " figure))))
                          '(roots mark evacuate copy count sweep free compact))
              ", "))
      (define (miss-ratio level)
        (as-ratio (mean-over simulated-programs
                             (lambda (program)
                               (ratio (misses (misses-per-kilobyte level) program bdw)
                                      (misses (misses-per-kilobyte level) program rc-immix))))))
      (define versus (comparison runs programs))
      (define (program-claim words system criterion)
        (claim "§6.2, table 4" words
               (list "time outside pauses, " (system-name system) " over the baseline")
               (relative program-time system) criterion
               (profile "No collector runs in that time, and both systems have the same interpreter. "
                        "It holds the allocator, the barrier, a lazy sweep, and "
                        "the effect of where objects lie.")))
      (define (without-decrements system)
        (control (list "If decrements took no time, which leaves little but the baseline's own loop "
                       "over the survivors")
                 (as-ratio (mean-over programs
                                      (lambda (program)
                                        (ratio (difference (runs collecting-time program system)
                                                           (runs (phase-time 'free) program system))
                                               (runs collecting-time program baseline)))))
                 "their cost"))
      (define (beside-another-nursery system)
        (control "Over `generational`, whose nursery shares no code with the baseline's"
                 (as-ratio (over collecting-time system swiper)) "a slow baseline"))
      (define (collecting-claim words system criterion last-control)
        (claim "§6.2, table 4" words (list "time collecting, " (system-name system) " over the baseline")
               (relative collecting-time system) criterion
               (profile "It collects " (relative (collections 'all) system)
                        " times as often as the baseline. "
                        "Its pauses go to: " (longest-phases system) ". The baseline's go to: "
                        (longest-phases baseline) ".")
               (control "On the median program"
                        (as-ratio (median (map (lambda (program)
                                                 (ratio (runs collecting-time program system)
                                                        (runs collecting-time program baseline)))
                                               programs)))
                        "one odd program")
               (last-control system)))
      (lambda ()
        (heading 3 "Exact and conservative collectors")
        (paragraph "*Conservative* means `frames=ambiguous`, and *exact* "
                   "`frames=precise`, which still scans "
                   "the C stack. The baseline is exact `gen-immix`, and `copy` "
                   "stands for the paper's MCC. As "
                   "in the paper, the heap is twice the least in which all "
                   "these collectors run the program.")
        (program-table programs `("live data" "least heap" "the baseline's time" "its share in pauses"
                                  ,@(map (lambda (system) (list (code (first system)) " over it"))
                                         (list rc-immix bdw mcc)))
                       (lambda (program)
                         `(,(megabytes (live-bytes sizes program)) ,(megabytes (least program))
                           ,(as-time (runs total-time program baseline))
                           ,(as-share (ratio (runs collecting-time program baseline)
                                             (runs total-time program baseline)))
                           ,@(map (lambda (system)
                                    (as-ratio (ratio (runs total-time program system)
                                                     (runs total-time program baseline))))
                                  (list rc-immix bdw mcc)))))
        (paragraph "Over all programs, and over the baseline:")
        (table '("system" "total time" "outside pauses" "collecting" "collections" "its longest phases")
               (map (lambda (system)
                      `(,(system-name system)
                        ,@(map (lambda (metric) (relative metric system))
                               (list total-time program-time collecting-time (collections 'all)))
                        ,(longest-phases system)))
                    systems))
        (let ((names (append paired '(semispace))))
          (bar-plot "conservative-collectors" "Total time in twice the least heap" "collector"
                    "over exact gen-immix" names
                    (map (lambda (label system-of)
                           (cons label
                                 (map (lambda (name) (relative total-time (system-of name))) names)))
                         '("exact" "conservative") (list exact-system conservative))))
        (paragraph "Simulated misses of the program itself, for each KB that "
                   "it allocates, with the paper's "
                   "L1 of 32 KB and L2 of 256 KB:")
        (program-table simulated-programs '("L1: `bdw`" "`rc-immix`" "L2: `bdw`" "`rc-immix`")
                       (lambda (program)
                         (append-map (lambda (level)
                                       (map (lambda (system)
                                              (as-ratio (misses (misses-per-kilobyte level) program
                                                                system)))
                                            (list bdw rc-immix)))
                                     '(first-misses second-misses))))
        (list
         (versus "§6.1, table 4"
                 "Conservative RC Immix matches Gen Immix: 0.99, where it calls 3% similar"
                 rc-immix baseline (stated-most 1.03) rc-immix)
         (claim "§6.1, figure 4a" "Conservative roots slow five collectors by only 1 to 2.7%"
                (list "total time, conservative over exact, for " (program-list paired))
                (price total-time) (stated-most 1.027)
                (profile "For the time collecting the ratio is " (price collecting-time) ".")
                (always (profile "Both sides keep the object map here, so its cost is not in the figure.")))
         (versus "§6.1, figure 4a" "MCC is 9% slower than exact semi-space" mcc (exact-system 'semispace)
                 (half-the-effect 1.09) (exact-system 'semispace)
                 (always (control "With conservative `semispace` for MCC, so that only the roots differ"
                                  (as-ratio (over total-time (conservative 'semispace)
                                                  (exact-system 'semispace)))
                                  "the design of `copy`")))
         (versus "§6.2, table 4" "MCC is 45% slower than Gen Immix" mcc baseline (half-the-effect 1.45)
                 baseline
                 (control "With conservative `semispace`, which is nearer to Bartlett's design"
                          (relative total-time (conservative 'semispace)) "the design of `copy`"))
         (versus "§6.2, table 4" "BDW is 12% slower than Gen Immix" bdw baseline (half-the-effect 1.12)
                 baseline)
         (versus "§6.2" "Conservative RC Immix is 13% faster than BDW" bdw rc-immix (half-the-effect 1.13)
                 rc-immix)
         (versus "§6.4" "When the program's own code is slow, as in an interpreter, 4% of that remains"
                 bdw rc-immix (half-the-effect 1.04) rc-immix)
         (versus "§6.4" "Plain conservative Immix already gains 5% on BDW" bdw (conservative 'immix)
                 (half-the-effect 1.05) (conservative 'immix))
         (versus "§6.1, figure 4b" "Conservative RC is 13% slower than Gen Immix" (conservative 'rc)
                 baseline
                 (half-the-effect 1.13) baseline)
         (versus "§6.1, figure 4b" "Exact Sticky Immix is only 2% slower than Gen Immix"
                 (exact-system 'sticky-immix) baseline (twice-the-cost 1.02) (exact-system 'sticky-immix))
         (versus "§6.1, figure 4b" "Conservative Sticky Immix is only 4% slower"
                 (conservative 'sticky-immix) baseline (twice-the-cost 1.04) (conservative 'sticky-immix))
         (versus "§6.2, table 4" "Exact RC Immix takes 0.97 of the time of Gen Immix"
                 (exact-system 'rc-immix) baseline (half-the-effect 0.97) (exact-system 'rc-immix))
         (claim "§6.1, figure 4b" "The Immix collectors beat those with free lists"
                (list "total time of " (program-list immixes) " over `bdw`, `rc`, all conservative")
                (as-ratio (ratio (family total-time immixes) (family total-time '(bdw rc)))) below-1
                (control "If the pauses of the Immix collectors took no time"
                         (as-ratio (ratio (family program-time immixes) (family total-time '(bdw rc))))
                         "their speed"))
         (simulated "§6.1" "That is because a free list makes the program miss the cache more often"
                    "the program's L1 misses, `bdw` over `rc-immix`" (miss-ratio 'first-misses) above-1
                    (always (profile "For L2 the figure is " (miss-ratio 'second-misses) ".")))
         (program-claim "The program itself is 8% slower under BDW" bdw (half-the-effect 1.08))
         (program-claim "It is 5% slower under MCC" mcc (half-the-effect 1.05))
         (program-claim "It is no slower under conservative RC Immix: 1.00, where it calls 3% similar"
                        rc-immix (stated-most 1.03))
         (collecting-claim "Exact RC Immix collects in 0.55 of the time of Gen Immix"
                           (exact-system 'rc-immix)
                           (half-the-effect 0.55) without-decrements)
         (collecting-claim "Conservative RC Immix collects in 0.83 of it" rc-immix (half-the-effect 0.83)
                           without-decrements)
         (collecting-claim "BDW takes 1.31 times as long to collect" bdw (half-the-effect 1.31)
                           beside-another-nursery)
         (collecting-claim "MCC takes 5.68 times as long to collect" mcc (half-the-effect 5.68)
                           beside-another-nursery))))))
