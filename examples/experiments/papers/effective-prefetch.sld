;; Garner, Blackburn and Frampton (2007), sections 6 and 7.
(define-library (papers effective-prefetch)
  (import (scheme base) (srfi 1) (method all) (papers effective-prefetch replay)
          (papers effective-prefetch collector))
  (export effective-prefetch)
  (begin
    (define (left-out)
      (list
       (not-measured "§5, table 2"
                     "MMTk traces 11 to 37% faster than gcj on x86, and 33% slower on the PowerPC"
                     "This compares two other systems.")
       (not-measured "§6.2, table 5" "`scan` can miss L2 less often than `touch`, though it does more"
                     "The paper puts that down to the processor's prefetcher, which the simulator lacks.")
       (not-measured "§7.2, figure 4"
                     "The gain differs by processor, and some designs lose on the Pentium M"
                     "A run has one machine.")
       (not-measured "§7.3" "On some processors the queue helps even without prefetching"
                     "midden's queue always prefetches.")
       (not-measured "§7.3" "A poorly compiled loop, or roots that are not traced, can take the gain away"
                     "This is about versions of Jikes RVM.")
       (not-measured "§4" "Lazy sweeping with marks in headers leaves no measurable floating garbage"
                     "No collector here keeps marks in headers.")))

    (define (effective-prefetch)
      (let* ((programs (scaled '(gcbench gcold splay cache versions) '(parser)))
             (more (scaled '(binarytrees parser streams strings generators) '()))
             (sizes (survey (append programs more)))
             (designs (compare-designs sizes programs))
             (whole (whole-programs sizes programs)))
        (list designs whole (lazy-sweeping sizes (append programs more)) left-out)))))
