;; Garner, Blackburn and Frampton (2007), sections 4, 6 and 7.
(define-library (papers effective-prefetch)
  (import (scheme base) (srfi 1) (papers figures) (papers findings) (papers measure) (papers plot)
          (papers programs) (papers text))
  (export effective-prefetch)
  (begin
    (define orders '(node edge))

    (define (prefetching programs sizes)
      (define distances (scaled '(0 2 4 8 16) '(0 8 16)))
      (define pairs (scaled 6000000 20000))
      (define runs
        (measure 2 (lambda (program order distance)
                     (timed program 'mark-sweep (heap-of sizes program 3) (option 'enqueue order)
                            (option 'prefetch-distance distance)))
                 programs orders distances))
      (define tree
        (measure 1 (lambda () (workload "shuffled_tree" (cons pairs distances) 'mark-sweep #f))))
      (define (on-programs order distance)
        (mean-over programs (lambda (program)
                              (ratio (runs collecting-time program order distance)
                                     (runs collecting-time program 'node 0)))))
      (define (on-tree order distance) (ratio (tree (field order distance)) (tree (field 'node 0))))
      (define (series subject cost)
        (map (lambda (order)
               (cons (text subject ", " order)
                     (map (lambda (distance) (cost order distance)) distances)))
             orders))
      (define all-series (append (series "programs" on-programs) (series "shuffled tree" on-tree)))
      (define (best cost order)
        (least (map (lambda (distance) (cost order distance)) (cdr distances))))
      (define in-order
        (conjecture "the programs' data fits in the caches or lies in the order in which it was "
                    "built, which the hardware prefetches by itself. The queue then only adds "
                    "instructions and disturbs that order."))

      (heading 3 "Edge and node enqueuing")
      (paragraph "Time collecting under `mark-sweep`, over that of `node` without prefetching, by "
                 "prefetch distance. The programs have heaps of 3× live. They are "
                 (join (map code programs) ", ") ". The tree has " pairs " pairs in random order. "
                 "Marks are at the side; the paper's best results have them in headers.")
      (table (cons "" distances)
             (map (lambda (row) (cons (car row) (map rounded (cdr row)))) all-series))
      (line-plot "prefetch-distance" "Time collecting by prefetch distance" "prefetch distance"
                 "over node without prefetching" distances all-series)
      (list
       (finding "Edge enqueuing with prefetching saves up to 30% of the time collecting"
                "the best distance for `edge` over no prefetching, on the programs"
                (best on-programs 'edge) rounded (at-most 0.95)
                (measured "on the shuffled tree the ratio is " (rounded (best on-tree 'edge)) ".")
                in-order)
       (finding "Prefetching does more with edge than with node enqueuing"
                "the best `edge` over the best `node` that prefetches, on the programs"
                (ratio (best on-programs 'edge) (best on-programs 'node)) rounded (below 1)
                (measured "on the shuffled tree the ratio is "
                          (rounded (ratio (best on-tree 'edge) (best on-tree 'node))) ".")
                (conjecture "with marks at the side, node order does not touch an object before it "
                            "is prefetched either, and it stacks fewer entries."))
       (finding "Distances beyond 8 add little"
                "`edge` at 16 over `edge` at 8, on the shuffled tree"
                (ratio (on-tree 'edge 16) (on-tree 'edge 8)) rounded (at-least 0.95)
                (conjecture "a miss now lasts for more objects' worth of marking than in 2007, and "
                            "more misses can be under way at once."))))

    (define (lazy-sweeping programs sizes)
      (define runs
        (measure 3 (lambda (program lazy)
                     (timed program 'mark-sweep (heap-of sizes program 3) (option 'lazy-sweep lazy)))
                 programs '(off on)))
      (define (cost metric program) (ratio (runs metric program 'on) (runs metric program 'off)))
      (define (sweep-share program)
        (ratio (runs (field 'all 'phases 'sweep) program 'off) (runs total-time program 'off)))

      (heading 3 "Lazy and eager sweeping")
      (paragraph "`mark-sweep` in heaps of 3× live.")
      (program-table programs
                     '("total time, lazy over eager" "time in pauses" "eager sweep's share of the total")
                     (lambda (program)
                       (list (rounded (cost total-time program))
                             (rounded (cost collecting-time program))
                             (percent (sweep-share program)))))
      (list (finding "Lazy sweeping pays, by up to 17% in the work of Boehm that the paper builds on"
                     "total time, lazy over eager"
                     (mean-over programs (lambda (program) (cost total-time program)))
                     rounded (at-most 0.98)
                     (measured "the eager sweep is " (percent (mean (map sweep-share programs)))
                               " of the total time.")
                     (conjecture "little is left to defer: either way the pause frees empty blocks "
                                 "whole and erases the dead from the object map."))))

    (define (replay programs sizes)
      (define scenarios '(harness queue touch scan trace mark))
      (define samples (sample 'replay 4 sizes programs 'mark-sweep 3))
      (define (share scenario program)
        (ratio (sum (samples (field scenario) program)) (sum (samples (field 'mark) program))))
      (define (overall scenario) (mean-over programs (lambda (program) (share scenario program))))

      (heading 3 "The replay")
      (paragraph "The [scenarios](gc.md#replay-tracing) in node order, over `mark`, summed "
                 "over several samples of each program. On an Athlon 64, with unsynchronised marks "
                 "at the side, the paper's come to 0.02, 0.12, 0.16, 0.51, 0.72 and 1.")
      (program-table programs (map code scenarios)
                     (lambda (program)
                       (map (lambda (scenario) (rounded (share scenario program))) scenarios)))
      (bar-plot "prefetch-replay" "The parts of marking, replayed" "program" "time over mark" programs
                (map (lambda (scenario)
                       (cons scenario (map (lambda (program) (share scenario program)) programs)))
                     scenarios))
      (list
       (finding "The work queue is a small part of tracing, at most 13%"
                "`queue` over `mark`" (overall 'queue) percent (at-most 0.13)
                (measured "reading the recording alone is " (percent (overall 'harness)) ".")
                (conjecture "objects have few slots and no type to look up, so the rest is cheap."))
       (finding "The first touch of each object is only 14 to 18% of the time"
                "`touch` over `mark`" (overall 'touch) percent (at-most 0.18)
                (measured "`scan` is " (percent (overall 'scan)) ".")
                (conjecture "a small object is scanned almost as soon as it is loaded."))))

    (define (effective-prefetch)
      (let* ((programs (scaled '(gcbench gcold splay cache versions) '(parser)))
             (sizes (survey programs)))
        (in-turn (lambda () (prefetching programs sizes))
                 (lambda () (lazy-sweeping programs sizes))
                 (lambda () (replay programs sizes)))))))
