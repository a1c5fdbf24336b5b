;; Section 5: what ambiguous roots retain and pin.
(define-library (papers fast-conservative-gc roots)
  (import (scheme base) (srfi 1) (method all))
  (export study-roots)
  (begin
    (define line-bytes 256)
    (define page-bytes 4096)
    (define papers-live-bytes (* 34 megabyte)) ; the mean of table 6

    (define (study-roots sizes programs)
      (define samples
        (once (lambda (program)
                (probe (cons (key 'instrument 'conservatism) (sample-keys 8 sizes program))
                       (benchmark program) 'immix (times-live 3 sizes program)
                       (option 'frames 'ambiguous)))
              programs))
      ;; Each of these is a procedure from a program to a number.
      (define (counted key) (lambda (program) (samples (in-sample key) program)))
      (define (in-bytes key bytes) (lambda (program) (product bytes ((counted key) program))))
      (define (per top bottom) (lambda (program) (ratio (top program) (bottom program))))
      (define live (counted 'live-bytes))
      (define pinned (counted 'pinned-objects))
      (define lines (in-bytes 'pinned-lines line-bytes))
      (define pages (in-bytes 'pinned-pages page-bytes))
      (define (excess program) (difference (live program) ((counted 'precise-live-bytes) program)))
      (define (most-excess program) (sum (list (excess program) ((counted 'c-stack-bytes) program))))
      (define (over-programs combine figure-of) (combine (map figure-of programs)))
      (define (share-of-live bytes-of) (as-percentage (over-programs geometric-mean (per bytes-of live))))
      (define (in-papers-heap combine bytes-of)
        (control "As a share of the paper's mean live heap, 34 MB"
                 (as-share (ratio (over-programs combine bytes-of) papers-live-bytes))
                 "the smallness of our programs"))
      (define (at-most figure)
        (always (profile "The exact side scans the C stack too. If all that only this keeps were garbage, "
                         "the figure would be " figure ".")))
      (define (sizes-of-pins)
        (profile "A pinned object has "
                 (as-count (over-programs mean (per (counted 'pinned-bytes) pinned)))
                 " bytes on average, and the paper's 87. A return address "
                 "pins a whole piece of code here."))
      (lambda ()
        (heading 3 "Excess retention and pinning")
        (paragraph "Samples under `immix` with `frames=ambiguous`, at 3× live. The excess is what is alive "
                   "then, but not with `frames=precise` at the same moment. Lines have 256 bytes and pages "
                   "4 KB, and both are shares of the live bytes. Large objects never move, so they do not "
                   "count as pinned.")
        (program-table programs
                       '("ambiguous roots" "objects pinned" "with precise frames" "excess" "pinned lines"
                         "pinned pages")
                       (lambda (program)
                         (list (as-count ((counted 'accepted-roots) program)) (as-count (pinned program))
                               (as-count ((counted 'precise-pinned-objects) program))
                               (as-kilobytes (excess program))
                               (as-share ((per lines live) program))
                               (as-share ((per pages live) program)))))
        (list
         (claim "§5.2, table 2" "Ambiguous roots retain little: 44 KB on average" "the mean excess"
                (as-kilobytes (over-programs mean excess)) (twice (* 44 1024))
                (control "In the median program" (as-kilobytes (over-programs median excess))
                         "one odd program")
                (at-most (as-kilobytes (over-programs mean most-excess))))
         (claim "§5.2, table 2" "That is 0.02% of the live data in a typical program"
                "the median program's excess, as a share"
                (as-share (over-programs median (per excess live)))
                (twice 0.0002) (in-papers-heap median excess)
                (at-most (as-share (over-programs median (per most-excess live)))))
         (claim "§5.2, table 2" "It is 6.1% at worst" "the largest share of any program"
                (as-share (over-programs largest (per excess live))) (stated-most 0.061)
                (in-papers-heap largest excess))
         (claim "§5.4, table 3" "Only 0.03% of the live objects are pinned, 164 on average"
                "pinned objects over live ones"
                (as-percentage (over-programs geometric-mean (per pinned (counted 'live-objects))))
                (twice 0.0003)
                (always (profile "Our programs pin " (as-count (over-programs mean pinned)) " objects.")))
         (claim "§5.4, table 3" "They are 0.05% of the live bytes" "pinned bytes over live ones"
                (share-of-live (counted 'pinned-bytes)) (twice 0.0005)
                (in-papers-heap geometric-mean (counted 'pinned-bytes)) (sizes-of-pins))
         (claim "§5.4, table 3" "Their lines take only 0.2% of the live heap"
                "pinned lines over live bytes"
                (share-of-live lines) (twice 0.002) (in-papers-heap geometric-mean lines) (sizes-of-pins))
         (claim "§5.4, table 3" "Their pages of 4 KB would take 2.1%" "pinned pages over live bytes"
                (share-of-live pages) (roughly 0.021)
                (profile "Our programs pin " (as-count (over-programs mean pinned))
                         " objects, and the paper's "
                         "164; the median one has " (as-megabytes (over-programs median live)) " alive."))
         (claim "§5.4, table 3" "So pages take an order of magnitude more than lines: 462 against 36 KB"
                "pinned pages over pinned lines, in bytes"
                (as-ratio (over-programs geometric-mean (per pages lines))) (half-the-effect (/ 462. 36))
                (control "If no pinned object took more than one line"
                         (as-ratio (over-programs geometric-mean
                                                  (per pages (in-bytes 'pinned-objects line-bytes))))
                         "the size of the pinned objects")
                (sizes-of-pins))
         (claim "§5.4, table 3" "An object pins 0.56 to 0.91 pages" "pinned pages over pinned objects"
                (as-ratio (over-programs geometric-mean (per (counted 'pinned-pages) pinned)))
                (stated-range 0.56 0.91) (sizes-of-pins))
         (claim "§5.4, table 3" "It pins 0.74 to 0.96 lines" "pinned lines over pinned objects"
                (as-ratio (over-programs geometric-mean (per (counted 'pinned-lines) pinned)))
                (stated-range 0.74 0.96) (sizes-of-pins))
         (claim "§5.4, table 3" "A pinned page holds 27 to 119 other objects in place"
                "the other live objects on a pinned page"
                (as-ratio (over-programs geometric-mean
                                         (per (counted 'neighbours) (counted 'pinned-pages))))
                (stated-range 27 119) (sizes-of-pins)))))))
