;; Sagonas and Wilhelmsson (2006), section 7.
(define-library (papers mark-and-split)
  (import (scheme base) (srfi 1) (papers figures) (papers findings) (papers measure) (papers plot)
          (papers programs) (papers text))
  (export mark-and-split)
  (begin
    (define always-split (option 'adaptive-split 'off))
    (define tree-node-bytes 32) ; struct gc_interval_node

    (define (heap-sizes)
      (define programs (scaled '(binarytrees routes) '(parser)))
      (define heaps (scaled '(64 128 256 512 1024 2048) '(4 8)))
      (define collections (scaled 3 1))
      (define runs
        (measure 1 (lambda (program heap collector)
                     (probe 'none 0 collections program collector (* heap (expt 2 20)) always-split))
                 programs heaps '(mark-sweep mark-split)))
      (define (pause program heap collector) (runs (mean-pause 'all) program heap collector))
      (define (phase name program heap collector)
        (runs (mean-phase 'all name) program heap collector))
      (define (split-over-sweep heap)
        (mean-over programs (lambda (program)
                              (ratio (pause program heap 'mark-split)
                                     (pause program heap 'mark-sweep)))))
      (define (sweep-share heap)
        (mean (map (lambda (program)
                     (ratio (phase 'sweep program heap 'mark-sweep) (pause program heap 'mark-sweep)))
                   programs)))
      (define (growth collector)
        (mean-over programs (lambda (program)
                              (ratio (pause program (last heaps) collector)
                                     (pause program (first heaps) collector)))))
      (define marking-cost
        (mean-over programs
                   (lambda (program)
                     (mean-over heaps (lambda (heap)
                                        (ratio (phase 'split program heap 'mark-split)
                                               (phase 'mark program heap 'mark-sweep)))))))
      (define span (text "from " (first heaps) " MB to " (last heaps) " MB"))

      (heading 3 "Pauses by heap size")
      (paragraph "Each program is run again and again in one process, as in the paper, until its "
                 "heap has been full " collections " times. The figures are means for a "
                 "collection. `adaptive-split` is off, and splitting includes its marking.")
      (table '("program" "heap" "`mark-sweep`: mark" "sweep" "pause" "`mark-split`: split" "pause")
             (append-map
              (lambda (program)
                (map (lambda (heap)
                       `(,(code program) ,(text heap " MB")
                         ,@(map milliseconds (list (phase 'mark program heap 'mark-sweep)
                                                   (phase 'sweep program heap 'mark-sweep)
                                                   (pause program heap 'mark-sweep)
                                                   (phase 'split program heap 'mark-split)
                                                   (pause program heap 'mark-split)))))
                     heaps))
              programs))
      (line-plot "split-pauses" "Mean pause by heap size" "heap, MB" "milliseconds" heaps
                 (append-map
                  (lambda (program)
                    (map (lambda (collector)
                           (cons (text program ", " collector)
                                 (map (lambda (heap) (ratio (pause program heap collector) 0.001))
                                      heaps)))
                         '(mark-sweep mark-split)))
                  programs))
      (list
       (finding "The sweep takes 48 to 93% of mark-sweep's time in a heap of 2 GB"
                (text "the sweep's share of the pause at " (last heaps) " MB")
                (sweep-share (last heaps)) percent (at-least 0.48)
                (measured "the share is " (percent (sweep-share (first heaps))) " at " (first heaps)
                          " MB.")
                (conjecture "our sweep reads side bytes a vector at a time and no dead object, so it "
                            "is cheap beside marking."))
       (finding "Mark-split's pause follows the live data, not the heap"
                (text "growth of its pause " span) (growth 'mark-split) rounded (at-most 2)
                (measured "the pause of `mark-sweep` grows " (rounded (growth 'mark-sweep)) " times.")
                (conjecture "survivors of a longer time lie in more blocks and further apart, and the "
                            "collections fall in other phases of the programs."))
       (finding "In a large enough heap, mark-split beats mark-sweep"
                (text "its pause over mark-sweep's at " (last heaps) " MB")
                (split-over-sweep (last heaps)) rounded (below 1)
                (measured "the ratio is " (rounded (split-over-sweep (first heaps))) " at "
                          (first heaps) " MB, and the sweep that could be saved is "
                          (percent (sweep-share (last heaps))) " of the pause at " (last heaps) " MB."))
       (finding "Splitting adds 18 to 74% to the cost of marking"
                "splitting over plain marking, at all sizes" marking-cost rounded (at-most 1.74)
                (conjecture "a pair is marked in a few instructions, so a search for its interval "
                            "weighs more than beside the marking of a Java object."))))

    (define (tree-sizes)
      (define programs (common-programs))
      (define sizes (survey programs))
      (define runs
        (measure 1 (lambda (program)
                     (timed program 'mark-split (heap-of sizes program 4) always-split))
                 programs))
      (define (nodes program) (runs (field 'figures 'tree-size) program))
      (define (share program)
        (ratio (nodes program) (ratio (runs (field 'peak-live) program) tree-node-bytes)))

      (heading 3 "The size of the tree")
      (paragraph "The largest tree of a run in a heap of 4× live, at " tree-node-bytes " bytes a node.")
      (program-table programs '("most live data" "nodes" "tree over live data")
                     (lambda (program)
                       (list (megabytes (runs (field 'peak-live) program))
                             (or (nodes program) (rounded #f))
                             (percent (share program)))))
      (list (finding "The tree takes under 1% of the size of the live data"
                     "the largest share of any program" (largest (map share programs))
                     percent (below 0.01)
                     (measured "the median program's is " (percent (median (map share programs))) ".")
                     (conjecture "small survivors with long gaps between them need a node each."))))

    (define (worst-case)
      (define survivors (scaled 50000 1000))
      (define collections (scaled 100 5))
      (define variants
        `(("`mark-sweep`" mark-sweep)
          ("`mark-split`, adaptive" mark-split)
          ("`mark-split`, always splitting" mark-split ,always-split)))
      (define runs
        (measure 3 (lambda (variant)
                     (apply workload "scattered" (list survivors collections) (cadr variant)
                            (* survivors 4096) (cddr variant)))
                 variants))
      (define (pause variant) (runs (field 'pause) variant))
      (define (cost variant) (ratio (pause variant) (pause (first variants))))

      (heading 3 "The worst case")
      (paragraph survivors " pairs are linked in random order, and each is followed by a gap just "
                 "large enough for a node of the tree. The mean of " collections " collections "
                 "includes the attempts to split that fail.")
      (table '("collector" "mean pause" "over `mark-sweep`")
             (map (lambda (variant)
                    (list (car variant) (milliseconds (pause variant)) (rounded (cost variant))))
                  variants))
      (list (finding "Where splitting loses, falling back on a sweep keeps the loss to 7 to 10%"
                     "the adaptive pause over mark-sweep's, in the worst case"
                     (cost (second variants)) rounded (at-most 1.15)
                     (measured "without the fallback it is " (rounded (cost (third variants))) ".")
                     (conjecture "the attempts that fail are dear on this heap, which is made to be "
                                 "worse than the paper's programs."))))

    (define (mark-and-split) (in-turn heap-sizes tree-sizes worst-case))))
