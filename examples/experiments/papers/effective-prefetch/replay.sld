;; Sections 6 and 7.2: the parts and the designs of the marking loop, timed on samples of live heaps.
(define-library (papers effective-prefetch replay)
  (import (scheme base) (srfi 1) (srfi 95) (method all))
  (export compare-designs)
  (begin
    (define athlons-caches '((65536 2) (524288 16)))
    (define scenarios '(harness queue touch scan trace mark))
    (define distances '(0 4 8 32)) ; as in sample_designs()
    (define tree-distances '(0 2 4 8 16 32 64))
    (define designs '((side node) (side edge) (header node) (header edge)))

    (define (design-name design) (text (second design) ", " (first design)))

    (define (compare-designs sizes programs)
      ;; Each round stops the program at another point, from 20% to 90% of its allocation.
      (define runs
        (timed 4 (lambda (program)
                   (let ((point (* (allocated-bytes sizes program) (+ 0.2 (* 0.7 (spread-of-round))))))
                     (probe (list (key 'instrument 'designs) (key 'samples 1)
                                  (key 'every (exact (round point))))
                            (benchmark program) 'mark-sweep (times-live 3 sizes program))))
               programs))
      (define simulated-programs (scaled '(gcbench cache) programs))
      (define misses
        (once (lambda (program)
                (simulate athlons-caches
                          (cons (key 'instrument 'replay-misses) (sample-keys 3 sizes program))
                          (benchmark program) 'mark-sweep (times-live 3 sizes program)))
              simulated-programs))
      (define pairs (scaled 2500000 20000))
      (define tree
        (timed 4 (lambda (name) (self-timed (apply workload name pairs tree-distances) 'mark-sweep #f))
               '(shuffled_tree)))

      (define (over top bottom . some)
        (define (sampled keys program)
          (runs (lambda (reply) (let ((samples ((field 'samples) reply)))
                                  (and (pair? samples) ((apply field keys) (first samples)))))
                program))
        (mean-over (if (null? some) programs some)
                   (lambda (program) (ratio (sampled top program) (sampled bottom program)))))
      (define (loop marks order distance) `((,marks plain ,order ,distance) loop))
      (define (part name marks stores) `((,marks ,stores node 0) ,name))
      (define plain-loop (loop 'side 'node 0))
      (define (of-mark scenario) (as-percentage (over (list scenario) '(mark))))
      (define (on-tree order distance)
        (ratio (tree (field order distance) 'shuffled_tree) (tree (field 'node 0) 'shuffled_tree)))
      (define (missed top bottom key)
        (mean-over simulated-programs (lambda (program)
                                        (ratio (misses (in-simulation top key) program)
                                               (misses (in-simulation bottom key) program)))))
      (define (headers-share . some) (apply over (part 'with-headers 'side 'plain) '(nodes) some))
      (define (headers-profile)
        (profile "A pair has no header, so it is marked at the side in both "
                 "designs. Objects with headers are "
                 (join (map (lambda (program)
                              (prose (as-percentage (headers-share program)) " of " (code program)))
                            programs)
                       ", ")
                 "."))
      (define (where-headers-abound figure-of)
        (define (share program) (as-percentage (headers-share program)))
        (let ((program (first (sort programs (lambda (a b)
                                               (> (or (figure-middle (share a)) 0)
                                                  (or (figure-middle (share b)) 0)))))))
          (control (list "On " (code program) " alone, where " (share program)
                         " of the objects have a header")
                   (as-ratio (figure-of program)) "the lack of headers in pairs")))
      ;; These take the programs, or none for all.
      (define (winner-over-plain . some) (apply over (loop 'header 'edge 8) plain-loop some))
      (define (winner-over-others . some)
        (largest (map (lambda (design)
                        (apply over (loop 'header 'edge 8) (loop (first design) (second design) 8) some))
                      (drop-right designs 1))))
      (define (edge-over-node marks)
        (lambda some
          (ratio (apply over (loop marks 'edge 8) (loop marks 'edge 0) some)
                 (apply over (loop marks 'node 8) (loop marks 'node 0) some))))
      (define (side-over-header name)
        (lambda some (apply over (part name 'side 'plain) (part name 'header 'plain) some)))
      (define (work-profile scenario)
        (profile "In the simulator it runs " (as-percentage (missed scenario 'mark 'instructions))
                 " of the instructions of `mark`, and has "
                 (as-percentage (missed scenario 'mark 'second-misses))
                 " of its L2 misses."))
      (define (scenario-claim words scenario criterion)
        (claim "§6.2, table 5" words (list "the scenario " (code scenario) " over `mark`")
               (of-mark scenario)
               criterion (work-profile scenario)))
      (lambda ()
        (heading 3 "The parts of marking")
        (paragraph "The [scenarios](gc.md#replay-tracing) of the replay in "
                   "node order, as shares of `mark`. "
                   "On the paper's Athlon, with plain marks at the side, they "
                   "come to 2, 12, 16, 52 and 72%.")
        (program-table programs (append (map code (drop-right scenarios 1)) '("objects with headers"))
                       (lambda (program)
                         (append (map (lambda (scenario)
                                        (as-percentage (over (list scenario) '(mark) program)))
                                      (drop-right scenarios 1))
                                 (list (as-percentage (headers-share program))))))
        (paragraph "Simulated on " (program-list simulated-programs)
                   " with the Athlon's L1 of 64 KB and L2 "
                   "of 512 KB, as shares of `mark`:")
        (table `("" ,@(map code (drop-right scenarios 1)))
               (map (lambda (label key)
                      (cons label (map (lambda (scenario) (as-percentage (missed scenario 'mark key)))
                                       (drop-right scenarios 1))))
                    '("instructions" "L1 misses" "L2 misses") '(instructions first-misses second-misses)))
        (heading 3 "Designs of the marking loop")
        (paragraph "No collector here can keep marks in headers, so a loop of "
                   "its own traces the live heaps of "
                   "the same programs in each design, from cold caches. The times are over that of node "
                   "order with marks at the side and no prefetching, by prefetch distance.")
        (let ((series (map (lambda (design)
                             (cons (design-name design)
                                   (map (lambda (distance)
                                          (as-ratio (over (loop (first design) (second design) distance)
                                                          plain-loop)))
                                        distances)))
                           designs)))
          (table (cons "order, marks" distances) series)
          (line-plot "prefetch-distance" "Time of a trace by prefetch distance" "prefetch distance"
                     "over node, side, at 0" distances series))
        (paragraph "The pauses of `mark-sweep` itself, for a tree of " pairs
                   " pairs that lie in random order:")
        (table (cons "order" tree-distances)
               (map (lambda (order)
                      (cons order
                            (map (lambda (distance) (as-ratio (on-tree order distance))) tree-distances)))
                    '(node edge)))
        (list
         (claim "§7.2, figure 4"
                (list "Edge order with marks in headers and prefetching saves 20 to 30% "
                      "of the time collecting, by machine")
                "its trace at distance 8, over node order with marks at the side and no prefetching"
                (as-ratio (winner-over-plain)) (half-the-effect 0.8)
                (where-headers-abound winner-over-plain)
                (control "At distance 32" (as-ratio (over (loop 'header 'edge 32) plain-loop))
                         "the distance")
                (always (control "For `mark-sweep` in edge order on the shuffled tree"
                                 (as-ratio (on-tree 'edge 8))
                                 "the orderly layout of our programs' data")))
         (claim "§7.2, figure 4" "That design beats the three others"
                "its trace over that of the best other design, at distance 8"
                (as-ratio (winner-over-others)) below-1 (where-headers-abound winner-over-others))
         (claim "§7.2, figure 4"
                "Prefetching does more in edge order than in node order, where it does little"
                "what distance 8 does to edge order over what it does to node order, with marks in headers"
                (as-ratio ((edge-over-node 'header))) below-1
                (where-headers-abound (edge-over-node 'header))
                (always (profile "With marks at the side the figure is "
                                 (as-ratio ((edge-over-node 'side))) ".")))
         (claim "§7.2, figure 4" "Distances beyond 8 add little"
                "the winning design at distance 32, over 8"
                (as-ratio (over (loop 'header 'edge 32) (loop 'header 'edge 8))) no-better
                (always (control "For `mark-sweep` itself on the shuffled tree"
                                 (as-ratio (ratio (on-tree 'edge 32) (on-tree 'edge 8)))
                                 "the loop of the trial")))
         (claim "§7.1" "Edge order stacks only 40% more entries" "entries in edge order over node order"
                (as-ratio (over '(edges) '(nodes))) (twice-the-cost 1.4)
                (profile "This is a count of the programs' references and objects."))
         (claim "§6" "The replay's harness takes under 2% of a collection" "`harness` over a whole trace"
                (as-percentage (over '(harness) plain-loop)) (stated-most 0.02) (work-profile 'harness))
         (scenario-claim "The work queue takes at most 13% of the time" 'queue (stated-most 0.13))
         (scenario-claim "The first touch of each object takes only 14 to 18% of the time, by machine"
                         'touch
                         (twice 0.18))
         (simulated "§6.2, table 5" "Yet it has 45 to 60% of the cache misses"
                    "L2 misses of `touch` over `mark`"
                    (as-percentage (missed 'touch 'mark 'second-misses)) (half 0.45))
         (scenario-claim "Scanning takes about half of the time" 'scan (roughly 0.5))
         (scenario-claim "With a load from each child it takes 71%" 'trace (roughly 0.71))
         (claim "§6.2, table 3" "Atomic marks take 11 to 17% of the time of tracing, by machine"
                "`mark` with atomic marks over plain ones, in headers"
                (as-ratio (over (part 'mark 'header 'atomic) (part 'mark 'header 'plain)))
                (half-the-effect (/ 1 0.89))
                (control "With marks at the side"
                         (as-ratio (over (part 'mark 'side 'atomic) (part 'mark 'side 'plain)))
                         "the place of the marks")
                (control "For the marks alone, where the processor has no other work to hide them in"
                         (as-ratio (over (part 'alone 'header 'atomic) (part 'alone 'header 'plain)))
                         "that overlap"))
         (claim "§6.3, table 3"
                "Within the loop, marks at the side are no faster or slower than in headers"
                "`mark` with marks at the side over in headers"
                (as-ratio ((side-over-header 'mark))) alike
                (where-headers-abound (side-over-header 'mark))
                (always (headers-profile)))
         (claim "§6.3, table 4" "Alone they are faster: 0.71 to 0.81 of the time, by machine"
                "marks alone, at the side over in headers"
                (as-ratio ((side-over-header 'alone))) (half-the-effect 0.81)
                (where-headers-abound (side-over-header 'alone)))
         (simulated "§6.3, table 4" "And they miss less: 0.76 as often in the Athlon's L2"
                    "the same for L2 misses"
                    (as-ratio (missed 'side 'header 'second-misses)) (half-the-effect 0.76)))))))
