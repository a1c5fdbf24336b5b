;; Meiohas, Blackburn and Petrank (2023), section 6.
(define-library (papers linear-mark)
  (import (scheme base) (srfi 1) (papers figures) (papers findings) (papers measure) (papers plot)
          (papers programs) (papers text))
  (export linear-mark)
  (begin
    (define collectors '(linear-mark immix))

    (define (linked-list)
      (define nodes (scaled 65536 4096))
      (define heap (scaled 52 4))
      (define threads (measured-threads))
      (define runs
        (measure 3 (lambda (threads collector)
                     (workload "list" (list nodes (scaled 7 1)) collector (* heap (expt 2 20))
                               (option 'threads threads) (option 'backup-every 0)
                               (option 'defragment 'off)))
                 threads collectors))
      (define (pause threads collector) (runs (field 'pause) threads collector))
      (define (speedup threads collector) (ratio (pause 1 collector) (pause threads collector)))
      (define (simulated threads collector)
        (runs (field 'simulated threads (if (eq? collector 'immix) 'stealing 'linear) 'speedup)
              1 collector))
      (define (projected threads collector) (ratio (pause 1 collector) (simulated threads collector)))
      (define (rows counts kind pause speedup)
        (map (lambda (threads)
               `(,threads ,kind ,@(append-map (lambda (collector)
                                                (list (milliseconds (pause threads collector))
                                                      (rounded (speedup threads collector))))
                                              collectors)))
             counts))
      (define most (last threads))

      (heading 3 "The linked list")
      (paragraph "Random nodes of a list of " nodes " are replaced until a heap of " heap " MB is "
                 "half full, and the pause is the median of several. A removed node points "
                 "nowhere, so there is no backup trace. A simulated pause is the measured one of "
                 "one thread over the [simulated](gc.md#simulated-marking) speed-up of "
                 "marking. That is a best case: it divides the sweep too, and no memory is shared.")
      (table '("threads" "" "`linear-mark`: pause" "speed-up" "`immix`: pause" "speed-up")
             (append (rows threads "measured" pause speedup)
                     (rows simulated-threads "simulated" projected simulated)))
      (line-plot "linear-list" "Simulated pause on the linked list"
                 "threads (1 is measured, the others are simulated)" "milliseconds"
                 (cons 1 simulated-threads)
                 (map (lambda (collector)
                        (cons collector
                              (map (lambda (seconds) (ratio seconds 0.001))
                                   (cons (pause 1 collector)
                                         (map (lambda (threads) (projected threads collector))
                                              simulated-threads)))))
                      collectors))
      (list
       (finding "On the list, one thread of linear-mark is slower than one of Immix"
                "its pause over that of `immix`" (ratio (pause 1 'linear-mark) (pause 1 'immix))
                rounded (above 1)
                (conjecture "a trace waits for a cache miss at each node, and the pass does not."))
       (finding "Linear-mark gains more from threads: 2.3 against 1.5 times with 4"
                (text "its speed-up over that of `immix`, with " most " threads")
                (and (> most 1) (ratio (speedup most 'linear-mark) (speedup most 'immix)))
                rounded (above 1)
                (measured "the speed-ups are " (rounded (speedup most 'linear-mark)) " and "
                          (rounded (speedup most 'immix)) ".")
                (conjecture "the pass is bound by memory, or the cores are not independent."))
       (finding "From 8 threads on, linear-mark is the faster on the list"
                "its simulated pause over that of `immix`, with 8 threads"
                (ratio (projected 8 'linear-mark) (projected 8 'immix)) rounded (below 1)
                (measured "with one thread the ratio is "
                          (rounded (ratio (pause 1 'linear-mark) (pause 1 'immix)))
                          "; with 32 it is simulated as "
                          (rounded (ratio (projected 32 'linear-mark) (projected 32 'immix))) ".")
                (conjecture "a list of pairs is small enough to be traced within the caches, while "
                            "the pass reads the whole heap."))))

    (define (real-programs)
      (define programs (scaled (cons 'linkedlist (common-programs)) (common-programs)))
      (define sizes (survey programs))
      (define samples (sample 'levels 8 sizes programs 'mark-sweep 4))
      (define classes '(level-0 level-1 level-2 level-3 deeper cyclic))
      (define (share class program)
        (ratio (sum (samples (field class) program)) (sum (samples (field 'dead) program))))
      (define level-0 (median (map (lambda (program) (share 'level-0 program)) programs)))
      (define runs
        (measure 3 (lambda (program collector) (timed program collector (heap-of sizes program 4)))
                 programs collectors))
      (define (cost metric program)
        (ratio (runs metric program 'linear-mark) (runs metric program 'immix)))
      (define (mean-cost metric) (mean-over programs (lambda (program) (cost metric program))))
      (define (mean-kept kind)
        (lambda (reply) (ratio ((field kind 'after) reply) ((field kind 'count) reply))))

      (heading 3 "Garbage by level")
      (paragraph "A dead object's level is the longest path to it from another dead one, and a pass "
                 "frees only level 0. These are shares of the dead objects in several samples of "
                 "each program, under `mark-sweep` in a heap of 4× live.")
      (program-table programs classes
                     (lambda (program)
                       (map (lambda (class) (percent (share class program))) classes)))
      (bar-plot "linear-levels" "Dead objects by level" "program" "percent" programs
                (map (lambda (class)
                       (cons class (map (lambda (program) (ratio (share class program) 0.01))
                                        programs)))
                     classes))

      (heading 3 "The cost of the lost accuracy")
      (paragraph "Passes and traces alternate in a heap of 4× live, as in the paper. The first three "
                 "columns are `linear-mark` over `immix`.")
      (program-table programs
                     '("collections" "time collecting" "total time" "kept by a pass" "by `immix`")
                     (lambda (program)
                       (list (rounded (cost (field 'all 'count) program))
                             (rounded (cost collecting-time program))
                             (rounded (cost total-time program))
                             (megabytes (runs (mean-kept 'ordinary) program 'linear-mark))
                             (megabytes (runs (mean-kept 'all) program 'immix)))))
      (list
       (finding "In most programs most garbage is at level 0, about 70% of it"
                "the median program's share at level 0" level-0 percent (above 0.5)
                (measured "the median share beyond level 3 is "
                          (percent (median (map (lambda (program) (share 'deeper program)) programs)))
                          ".")
                (conjecture "Scheme programs drop whole lists and trees, of which only the head is "
                            "at level 0, where Java programs drop many lone objects."))
       (finding "On real programs the lost accuracy makes linear-mark slower than Immix"
                "its time collecting over that of `immix`" (mean-cost collecting-time)
                rounded (above 1)
                (measured "it collects " (rounded (mean-cost (field 'all 'count)))
                          " times as often."))))

    (define (linear-mark) (in-turn linked-list real-programs))))
