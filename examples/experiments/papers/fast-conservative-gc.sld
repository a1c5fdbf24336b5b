;; Shahriyar, Blackburn and McKinley (2014), sections 5 and 6.
(define-library (papers fast-conservative-gc)
  (import (scheme base) (srfi 1) (method all) (papers fast-conservative-gc roots)
          (papers fast-conservative-gc collectors) (papers fast-conservative-gc stresses)
          (papers fast-conservative-gc systems))
  (export fast-conservative-gc)
  (begin
    (define (left-out)
      (list
       (not-measured "§5.1, table 1"
                     (list "A conservative scan finds 1.6 times as many objects as an exact "
                           "one, from 8.9 times as many words")
                     "midden does not count the exact roots of the frames apart from the others.")
       (not-measured "§5.1, table 1"
                     "The object map rejects about half of the words that point into the heap"
                     "midden accepts a pointer to any place in an object, and the paper only to its start.")
       (not-measured "§5.3, figure 3"
                     (list "The object map costs the program 1.3% and the collector 20%; "
                           "one twice as large, 2.3% and 35%")
                     "Every collector here has the object map, in one size.")
       (not-measured "§5.3, figure 3"
                     "BDW's filter, which needs no map, is the cheapest, at 1% of the total"
                     "`bdw` filters with the object map too.")
       (not-measured "§3.1"
                     "The processor's bit instructions save 0.6%, and the smaller map 0.7% of the L1 misses"
                     "The map has a byte for each granule here, and not a bit.")
       (not-measured "§6.2" "Conservative RC Immix collects 18 to 25% more often on three programs"
                     (list "The paper puts that down to the map's room, which does "
                           "not count towards the heap here."))
       (not-measured "§6.4" "In an unoptimised runtime the advantage is 8%, and at start-up 1 to 5%"
                     "That needs a second, unoptimised build, and programs that load much code.")))

    (define (fast-conservative-gc)
      (let* ((programs (common-programs))
             (sizes (survey programs))
             (least (least-heaps sizes programs collectors-by-need (option 'frames 'ambiguous)))
             (compared (compare-collectors sizes least programs))
             (stressed (stress-collectors least)))
        (list compared stressed (study-roots sizes programs) left-out)))))
