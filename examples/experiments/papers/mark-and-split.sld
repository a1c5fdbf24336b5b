;; Sagonas and Wilhelmsson (2006), section 7.
(define-library (papers mark-and-split)
  (import (scheme base) (srfi 1) (method all))
  (export mark-and-split)
  (begin
    (define tree-node-bytes 32) ; struct gc_interval_node
    (define papers-node-bytes 20)

    ;; Without `adaptive-split` it never sweeps, and keeps its threshold at the paper's 2 KB.
    (define variants
      `((sweep mark-sweep ,(option 'block-marks 'off))
        (block-marks mark-sweep ,(option 'block-marks 'on))
        (split mark-split ,(option 'adaptive-split 'off))
        (adaptive mark-split ,(option 'adaptive-split 'on) ,(option 'block-marks 'off))))

    (define (request keys file variant bytes)
      (let ((words (cdr (assq variant variants))))
        (apply probe keys file (car words) bytes (cdr words))))

    (define (sweep-share reply) (ratio ((phase-time 'sweep) reply) (collecting-time reply)))

    ;; Two collectors do not collect at the same moments, so their survivors differ.
    (define (per-survivor metric) (lambda (reply) (ratio (metric reply) ((field 'all 'after) reply))))

    (define (small-heap)
      (define programs (delete 'versions (common-programs)))
      (define crowded (scaled '(splay) programs))
      (define trees (scaled '(gcbench binarytrees) programs))
      (define runs
        (timed (lambda (program variant)
                 (if (or (memq program crowded) (not (eq? variant 'adaptive))) 4 0))
               (lambda (program variant)
                 (request (whole-run) (benchmark program) variant (* (scaled 64 4) megabyte)))
               programs '(sweep split adaptive)))
      (define survivors (scaled 25000 1000))
      (define worst
        (timed 4 (lambda (name variant)
                   (request '() (workload name survivors (scaled 60 5)) variant (* survivors 4096)))
               '(scattered) '(sweep adaptive)))
      (define (over-sweep variant programs)
        (mean-over programs (lambda (program)
                              (ratio (runs collecting-time program variant)
                                     (runs collecting-time program 'sweep)))))
      (define (splitting program)
        (ratio (runs (per-survivor (phase-time 'split)) program 'split)
               (runs (per-survivor (phase-time 'mark)) program 'sweep)))
      (define (sweep-share-of programs)
        (mean (map (lambda (program) (runs sweep-share program 'sweep)) programs)))
      (define (nodes program) (runs (collectors-figure 'tree-size) program 'split))
      (define (tree-share node-bytes program)
        (ratio (product node-bytes (nodes program)) (runs (field 'peak-live) program 'split)))
      (define (largest-tree node-bytes)
        (as-share (largest (map (lambda (program) (tree-share node-bytes program)) programs))))
      (define (threshold program) (runs (field 'figures 'threshold-in-force 'least) program 'split))
      (define (without-bookkeeping figure-of)
        (control (list "Divided by what splitting costs on " (program-list trees)
                       ", whose trees have a few nodes")
                 (as-ratio (ratio (figure-of) (mean-over trees splitting)))
                 "our bookkeeping for each object"))
      (define (sweep-profile programs)
        (profile "The sweep's share is "
                 (join (map (lambda (program)
                              (prose (as-share (runs sweep-share program 'sweep)) " on " (code program)))
                            programs)
                       ", ")
                 "."))
      (lambda ()
        (heading 3 "A heap of 64 MB")
        (paragraph "Splitting includes its marking, and is compared with plain marking for each byte "
                   "that survives. A node of the tree takes " tree-node-bytes " bytes. `versions` is "
                   "left out: its survivors are so scattered that it cannot run in this heap with the "
                   "paper's threshold.")
        (program-table programs
                       '("sweep's share" "`mark-split` over `mark-sweep`" "splitting over marking"
                         "most nodes" "tree over live data" "least threshold, bytes")
                       (lambda (program)
                         (list (as-share (runs sweep-share program 'sweep))
                               (as-ratio (over-sweep 'split (list program)))
                               (as-ratio (splitting program))
                               (as-count (nodes program))
                               (as-share (tree-share tree-node-bytes program))
                               (as-count (threshold program)))))
        (list
         (claim "§7.1, figure 9" "In a heap of 64 MB the sweep takes 4 to 40% of mark-sweep's time"
                "the sweep's share of the time collecting" (as-share (sweep-share-of programs))
                (stated-range 0.04 0.40) (sweep-profile programs))
         (claim "§7.1, figure 7" "There mark-sweep is the faster, on five programs of six"
                "time collecting, `mark-split` over `mark-sweep`" (as-ratio (over-sweep 'split programs))
                above-1
                (profile "Splitting costs " (as-ratio (mean-over programs splitting)) " times as much "
                         "as marking, and saves a sweep of " (as-share (sweep-share-of programs)) "."))
         (claim "§7.1, figure 9" "Splitting adds 18 to 74% to the cost of marking"
                "splitting over plain marking" (as-ratio (mean-over programs splitting))
                (stated-most 1.74) (without-bookkeeping (lambda () (mean-over programs splitting))))
         (claim "§7.1, figure 9" "That is 2 to 64% of mark-sweep's whole time"
                "what splitting adds, as a share of the time collecting under `mark-sweep`"
                (as-share (mean (map (lambda (program)
                                       (product (difference (splitting program) 1)
                                                (ratio (runs (phase-time 'mark) program 'sweep)
                                                       (runs collecting-time program 'sweep))))
                                     programs)))
                (stated-most 0.64)
                (profile "Splitting costs " (as-ratio (mean-over programs splitting)) " times as much "
                         "as marking, and " (as-ratio (mean-over trees splitting))
                         " times where the tree has a few nodes."))
         (claim "§7.1, table 3" "The tree takes under 1% of the size of the live data"
                "the largest share of any program" (largest-tree tree-node-bytes) (stated-most 0.01)
                (control (list "With the paper's nodes of " papers-node-bytes " bytes, from a machine of "
                               "32 bits")
                         (largest-tree papers-node-bytes) "the size of our nodes")
                (profile "The least threshold in force was " (as-count (least (map threshold programs)))
                         " bytes; the paper's is 2048."))
         (claim "§7.1, table 3" "The tree mostly grows: it ends with 54 to 99% of its most nodes"
                "the most nodes at the end of a collection, over the most during one"
                (as-share (mean (map (lambda (program)
                                       (ratio (runs (collectors-figure 'free-intervals) program 'split)
                                              (nodes program)))
                                     programs)))
                (stated-least 0.54)
                (profile "This depends only on where the survivors lie and in which order they are "
                         "marked. The median program's tree has at most "
                         (as-count (median (map nodes programs))) " nodes."))
         (claim "§7.2" "With much live data the sweep takes only 4 to 17% of the time"
                (list "the sweep's share on " (program-list crowded)) (as-share (sweep-share-of crowded))
                (stated-most 0.17) (sweep-profile crowded))
         (claim "§7.2, figure 12" "Even then mark-split is only 31 to 69% slower"
                "time collecting on those, `mark-split` over `mark-sweep`"
                (as-ratio (over-sweep 'split crowded)) (stated-most 1.69)
                (without-bookkeeping (lambda () (over-sweep 'split crowded))))
         (claim "§7.2, figure 12" "Falling back on a sweep keeps that loss to 7 to 10%"
                "the same with `adaptive-split`" (as-ratio (over-sweep 'adaptive crowded))
                (stated-most 1.10)
                (profile "A run has only " (as-count (mean (map (lambda (program)
                                                                  (runs (collections 'all) program
                                                                        'adaptive))
                                                                crowded)))
                         " collections, so an attempt that fails weighs much.")
                (always (control (list "Over many collections of the worst heap, whose " survivors
                                       " pairs each split an interval, in random order")
                                 (as-ratio (ratio (worst (mean-pause 'all) 'scattered 'adaptive)
                                                  (worst (mean-pause 'all) 'scattered 'sweep)))
                                 "the shortness of the runs"))))))

    (define (growing-heaps)
      (define programs (scaled '(gcbench routes) '(parser)))
      (define heaps (scaled '(64 256 2048) '(4 8)))
      (define smallest (first heaps))
      (define large (last heaps))
      (define compared '(sweep block-marks split))
      (define runs
        (timed 4 (lambda (program heap variant)
                   (request (list (key 'collections (if (= heap smallest) 3 1))) (benchmark program)
                            variant (* heap megabyte)))
               programs heaps compared))
      (define (pause program heap variant) (runs (mean-pause 'all) program heap variant))
      (define (split-over variant programs)
        (as-ratio (mean-over programs (lambda (program)
                                        (ratio (pause program large 'split)
                                               (pause program large variant))))))
      (define (share variant)
        (as-share (mean (map (lambda (program) (runs sweep-share program large variant)) programs))))
      (define (growth variant programs)
        (as-ratio (mean-over programs
                             (lambda (program)
                               (ratio (runs (per-survivor collecting-time) program large variant)
                                      (runs (per-survivor collecting-time) program smallest variant))))))
      (define with-block-marks
        "With `block-marks`, the later idea by which a sweep frees dead blocks unread")
      (define compact (list (first programs)))
      (define on-compact (list "On " (program-list compact) " alone, whose survivors lie together"))
      (lambda ()
        (heading 3 "Pauses by heap size")
        (paragraph "As in the paper, a program runs again and again in one process until the heap is "
                   "full. The survivors of `gcbench` lie together, and those of `routes` are scattered.")
        (table '("program" "heap" "`mark-sweep`" "its sweep's share" "with `block-marks`" "`mark-split`")
               (append-map (lambda (program)
                             (map (lambda (heap)
                                    (list (code program) (list heap " MB")
                                          (as-time (pause program heap 'sweep))
                                          (as-share (runs sweep-share program heap 'sweep))
                                          (as-time (pause program heap 'block-marks))
                                          (as-time (pause program heap 'split))))
                                  heaps))
                           programs))
        (line-plot "split-pauses" "Mean pause by heap size" "heap, MB" "milliseconds" heaps
                   (append-map (lambda (program)
                                 (map (lambda (variant)
                                        (cons (text program ", " variant)
                                              (map (lambda (heap)
                                                     (as-ratio (product 1000
                                                                        (pause program heap variant))))
                                                   heaps)))
                                      compared))
                               programs))
        (list
         (claim "§7.1, figure 9" "In a heap of 2 GB the sweep takes 48 to 93% of mark-sweep's time"
                "the sweep's share of the pause, without block marks as in the paper" (share 'sweep)
                (stated-least 0.48)
                (profile "Our sweep reads a byte for each 16 bytes of the heap, where the paper's reads "
                         "a bit.")
                (always (profile with-block-marks ", the share is " (share 'block-marks) ".")))
         (claim "§7.1, figure 8"
                "Mark-split's pause follows the live data, and does not grow with the heap"
                (list "its pause for each live byte, at " large " MB over " smallest " MB")
                (growth 'split programs) (twice 1)
                (control on-compact (growth 'split compact) "the scattering of survivors")
                (always (profile "For `mark-sweep` the figure is " (growth 'sweep programs) ".")))
         (claim "§7.1, figure 7" "In a large enough heap, mark-split beats mark-sweep"
                (list "its pause over that of `mark-sweep` at " large " MB, without block marks")
                (split-over 'sweep programs) below-1
                (always (control on-compact (split-over 'sweep compact) "the scattering of survivors"))
                (always (profile with-block-marks ", the figure is " (split-over 'block-marks programs)
                                 ", and on " (program-list compact) " alone "
                                 (split-over 'block-marks compact) "."))))))

    (define (left-out)
      (list
       (not-measured "§7.1, figure 10" "Mark-split's worst pause is the shorter, except in small heaps"
                     "There is time for only one collection in each large heap, so it has no worst.")
       (not-measured "§7.1, table 3" "A search takes 6 to 12 comparisons"
                     "midden always has the cache of intervals, which was off in the paper's runs.")
       (not-measured "§7.1" "The largest tree is 1/4 of the mark bits, and 1/303 of a copy reserve"
                     "This restates the size of the tree, for the paper's marks of one bit.")
       (not-measured "§7.1" "Turning the tree into a free list takes 0.1 to 3.5% of a collection"
                     "That phase also erases dead objects from the object map here.")
       (not-measured "§7.2" "The adaptive scheme sweeps 16% less and marks 7% more on SPECjbb2000"
                     "That depends on the limit at which it gives up, which the paper does not state.")))

    (define (mark-and-split)
      (let* ((growing (growing-heaps)) (small (small-heap)))
        (list growing small left-out)))))
