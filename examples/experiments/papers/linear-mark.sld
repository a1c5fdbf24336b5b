;; Meiohas, Blackburn and Petrank (2023), section 6.
(define-library (papers linear-mark)
  (import (scheme base) (srfi 1) (method all))
  (export linear-mark)
  (begin
    (define papers-caches '((49152 12) (1310720 20)))
    (define collectors '(linear-mark immix mark-sweep))

    ;; Passes and traces alternate, so one simulated run has the marking of both.
    (define (marking-keys) (list (key 'marking 1) (key 'collections (scaled 6 4))))

    (define (miss-rate kind level)
      (lambda (reply)
        (ratio ((in-simulation kind level) reply)
               ((in-simulation kind (if (eq? level 'first-misses) 'accesses 'first-misses)) reply))))

    (define (pass-over-trace level)
      (lambda (reply) (ratio ((miss-rate 'ordinary level) reply) ((miss-rate 'full level) reply))))

    (define (write-miss-rates names reply-of)
      (table '("" "L1: a pass" "a trace" "L2: a pass" "a trace" "L2 misses, pass over trace")
             (map (lambda (name)
                    `(,(code name)
                      ,@(append-map (lambda (level)
                                      (map (lambda (kind)
                                             (as-share (reply-of (miss-rate kind level) name)))
                                           '(ordinary full)))
                                    '(first-misses second-misses))
                      ,(as-ratio (ratio (reply-of (in-simulation 'ordinary 'second-misses) name)
                                        (reply-of (in-simulation 'full 'second-misses) name)))))
                  names)))

    (define (linked-list)
      (define nodes (scaled 65536 4096))
      (define heap (* (scaled 52 4) megabyte))
      (define no-moves (option 'defragment 'off))
      (define threads (thread-counts))
      (define runs
        (timed 4 (lambda (name threads collector)
                   (probe '("touch=1") (workload name nodes (scaled 4 1)) collector heap
                          (option 'threads threads) (option 'backup-every 0) no-moves))
               '(list) threads collectors))
      (define misses
        (once (lambda (name)
                (simulate papers-caches (marking-keys) (workload name nodes 6) 'linear-mark heap))
              '(list)))
      (define (list-counts key)
        (as-ratio (ratio (misses (in-simulation 'ordinary key) 'list)
                         (misses (in-simulation 'full key) 'list))))
      (define (pause count collector)
        (and (memv count threads) (runs (mean-pause 'all) 'list count collector)))
      (define (speedup collector) (ratio (pause 1 collector) (pause 2 collector)))
      (define (projected count collector) (ratio (pause 1 collector) (amdahl (speedup collector) count)))
      (define (projected-ratio count)
        (as-ratio (ratio (projected count 'linear-mark) (projected count 'immix))))
      (define (alone-over collector) (as-ratio (ratio (pause 1 'linear-mark) (pause 1 collector))))
      (define counts '(4 8 16 32))
      (lambda ()
        (heading 3 "The linked list")
        (paragraph "Random nodes of a list of " nodes " are replaced until half of a heap of "
                   (megabytes heap) " is full. A removed node points nowhere, so no trace is needed. "
                   "The pauses with over two threads are [projected](experiments.md#simulations) from "
                   "those with one and two, by Amdahl's law.")
        (table `("threads" "" ,@(map code collectors))
               (append (map (lambda (count)
                              `(,count "measured"
                                ,@(map (lambda (name) (as-time (pause count name))) collectors)))
                            threads)
                       (map (lambda (count)
                              `(,count "simulated"
                                       ,@(map (lambda (name) (as-time (projected count name)))
                                              collectors)))
                            counts)))
        (line-plot "linear-list" "Pause on the linked list" "threads (over 2 by Amdahl's law)"
                   "milliseconds" `(1 2 ,@counts)
                   (map (lambda (collector)
                          (cons collector
                                (map (lambda (count)
                                       (as-ratio (product 1000 ((if (> count 2) projected pause) count
                                                                collector))))
                                     `(1 2 ,@counts))))
                        collectors))
        (paragraph "Simulated miss rates while marking, with the paper's L1 of 48 KB and L2 of 1.25 MB:")
        (write-miss-rates '(list) misses)
        (list
         (simulated "§6.1.1, table 1"
                    "On the list, a pass misses L1 more often than a trace: 2.4% against 1.5%"
                    "the miss rate of a pass over that of a trace"
                    (as-ratio (misses (pass-over-trace 'first-misses) 'list))
                    (half-the-effect (/ 2.4 1.5))
                    (profile "A pass has " (list-counts 'first-misses) " times as many misses as a trace, but "
                             (list-counts 'accesses) " times as many accesses. So the rate says more "
                             "about how many accesses a loop makes for each object than about locality."))
         (simulated "§6.1.1, table 1" "It misses L2 far less often: 23% against 62%"
                    "the same for L2" (as-ratio (misses (pass-over-trace 'second-misses) 'list))
                    (half-the-effect (/ 22.82 61.7)) without-prefetcher)
         (claim "§6.1.3, figure 3" "With one thread, linear-mark is slower than Immix on the list"
                "its pause over that of `immix`" (alone-over 'immix) above-1
                (always (control "Over `mark-sweep`, which differs only in marking"
                                 (alone-over 'mark-sweep)
                                 "the sweep of `immix`")))
         (claim "§6.1.2, table 1" "It gains more from threads: 2.3 against 1.5 times with 4"
                "its speed-up over that of `immix`, with 2 threads"
                (as-ratio (ratio (speedup 'linear-mark) (speedup 'immix))) above-1
                (profile "The speed-ups are " (as-ratio (speedup 'linear-mark)) " and "
                         (as-ratio (speedup 'immix)) "."))
         (simulated "§6.1.3, figure 3" "With 4 threads it is still the slower"
                    "its pause over that of `immix`, by Amdahl's law" (projected-ratio 4) above-1)
         (simulated "§6.1.3, figure 3" "From 8 threads on it is the faster"
                    "the same with 8 threads" (projected-ratio 8) below-1
                    (always (profile "If all of its pause were shared perfectly, and nothing of the other, "
                                     "the figure would be "
                                     (as-ratio (ratio (pause 1 'linear-mark)
                                                      (product 8 (pause 1 'immix)))) ".")))
         (simulated "§6.1.2, table 1" "With 32 threads it is 7.07 times as fast as with one"
                    "its speed-up by Amdahl's law" (as-ratio (amdahl (speedup 'linear-mark) 32))
                    (half-the-effect 7.07))
         (simulated "§6.1.2, table 1" "Immix never gains more than 1.75 times on the list"
                    "its speed-up with 32 threads, by Amdahl's law"
                    (as-ratio (amdahl (speedup 'immix) 32))
                    (stated-most 1.75)))))

    (define without-prefetcher
      (profile "The simulator has no prefetcher, so it counts a miss for each line that a pass reads in "
               "order, which a processor would have fetched ahead."))

    (define (cost-on-programs sizes programs)
      (define threads (thread-counts))
      (define runs
        (timed (lambda (program collector count) (if (and (eq? collector 'immix) (> count 1)) 0 4))
               (lambda (program collector count)
                 (probe (whole-run) (benchmark program) collector (times-live 4 sizes program)
                        (option 'threads count)))
               programs collectors threads))
      (define small (scaled '(binarytrees cache parser) programs))
      (define misses
        (once (lambda (program)
                (simulate papers-caches (marking-keys) (benchmark program) 'linear-mark
                          (times-live (scaled 4 2) sizes program)))
              small))
      (define (cost metric base count)
        (lambda (program)
          (and (memv count threads)
               (ratio (runs metric program 'linear-mark count) (runs metric program base count)))))
      (define (mean-cost . setting) (mean-over programs (apply cost setting)))
      (define (visited program)
        (ratio (runs (per-pause 'ordinary (field 'ordinary 'before)) program 'linear-mark 1)
               (runs (per-pause 'all (field 'all 'after)) program 'mark-sweep 1)))
      (define (speedup collector)
        (as-ratio (mean-over programs (lambda (program)
                                        (and (memv 2 threads)
                                             (ratio (runs collecting-time program collector 1)
                                                    (runs collecting-time program collector 2)))))))
      (define (mean-rate level)
        (as-ratio (mean-over small (lambda (program) (misses (pass-over-trace level) program)))))
      (lambda ()
        (heading 3 "The cost of the lost accuracy")
        (paragraph "Passes and traces alternate in a heap of 4× live, as in the paper. The figures are "
                   "`linear-mark` over `mark-sweep`, from which it differs only in marking.")
        (program-table programs
                       '("collections" "bytes visited by a pass" "time collecting" "with 2 threads"
                         "total time")
                       (lambda (program)
                         (map (lambda (figure-of) (as-ratio (figure-of program)))
                              (list (cost (collections 'all) 'mark-sweep 1) visited
                                    (cost collecting-time 'mark-sweep 1)
                                    (cost collecting-time 'mark-sweep 2)
                                    (cost total-time 'mark-sweep 1)))))
        (paragraph "Simulated miss rates while marking:")
        (write-miss-rates small misses)
        (list
         (simulated "§6.2.1, figure 5a" "On most programs a pass misses L1 less often than a trace"
                    "the miss rate of a pass over that of a trace" (mean-rate 'first-misses) below-1
                    without-prefetcher)
         (simulated "§6.2.1, figure 5b" "On almost all it misses L2 less often" "the same for L2"
                    (mean-rate 'second-misses) below-1 without-prefetcher)
         (claim "§6.2.2, figure 4" "On most programs it gains more from threads, so its loss shrinks"
                "its speed-up over that of `mark-sweep`, with 2 threads"
                (as-ratio (ratio (mean-cost collecting-time 'mark-sweep 1)
                                 (mean-cost collecting-time 'mark-sweep 2)))
                above-1
                (profile "The speed-ups are " (speedup 'linear-mark) " and " (speedup 'mark-sweep)
                         ", of at most 2."))
         (claim "§6.2.3, figure 6" "Yet it collects more slowly than a tracing collector on almost all"
                "its time collecting over that of `mark-sweep`"
                (as-ratio (mean-cost collecting-time 'mark-sweep 1)) above-1
                (always (control "Over `immix`, the paper's baseline"
                                 (as-ratio (mean-cost collecting-time 'immix 1))
                                 "the choice of baseline"))
                (always (profile "It needs " (as-ratio (mean-cost (collections 'all) 'mark-sweep 1))
                                 " times as many collections, however fast a pass is.")))
         (claim "§6.2.4, table 2" "A pass visits 2.1 to 15.6 times as many bytes as a trace"
                "the bytes in the heap before a pass, over those that a trace keeps"
                (as-ratio (mean-over programs visited)) (stated-range 2.14 15.59)
                (profile "This is a count, and follows from the heap of 4× live.")))))

    (define (garbage-levels sizes programs)
      (define classes '(level-0 level-1 level-2 level-3 deeper cyclic))
      (define shown (delete-duplicates (cons 'linkedlist programs)))
      (define samples
        (once (lambda (program)
                (probe (cons (key 'instrument 'levels) (sample-keys 8 sizes program)) (benchmark program)
                       'mark-sweep (times-live 4 sizes program)))
              shown))
      (define (share class program)
        (ratio (samples (in-sample class) program) (samples (in-sample 'dead) program)))
      (define (median-share class)
        (as-share (median (map (lambda (program) (share class program)) programs))))
      (define (not-ours)
        (profile "The levels are counted under `mark-sweep`, so `linear-mark` "
                 "plays no part. On `linkedlist`, "
                 "whose dead nodes point nowhere, the same count finds "
                 (as-share (share 'level-0 'linkedlist))
                 " at level 0. In the median program " (median-share 'deeper) " is beyond level 3, as in "
                 "lists and trees that are dropped whole."))
      (lambda ()
        (heading 3 "Garbage by level")
        (paragraph "A dead object's level is the longest path to it from another dead one, and a pass "
                   "frees only level 0. These are shares of the dead objects, in a heap of 4× live.")
        (program-table shown classes
                       (lambda (program) (map (lambda (class) (as-share (share class program))) classes)))
        (bar-plot "linear-levels" "Dead objects by level" "program" "percent" shown
                  (map (lambda (class)
                         (cons class
                               (map (lambda (program) (as-count (product 100 (share class program))))
                                    shown)))
                       classes))
        (list
         (claim "§6.2.4, figure 7" "In most programs most garbage is at level 0, about 70% of it"
                "the median program's share at level 0" (median-share 'level-0) (stated-least 0.5)
                (not-ours))
         (claim "§6.2.4, figure 7" "About 15% is at level 1" "the median program's share at level 1"
                (median-share 'level-1) (roughly 0.15) (not-ours)))))

    (define (left-out)
      (list
       (not-measured "§6.1.1, table 1; figure 5c"
                     (list "A pass misses L3 more often on the list (18% against 4.7%), "
                           "and less often on most programs")
                     (list "The simulator has two levels, and most of our heaps would "
                           "fit in the paper's L3 of 48 MB."))
       (not-measured "§6.2.1" "The miss rates are the same for any number of threads"
                     "The simulator runs one thread at a time, in one cache.")
       (not-measured "§6.2.2, §8"
                     "On the programs it scales up to 2.75 times as well, with up to 64 threads"
                     "Two threads say too little about 64.")
       (not-measured "§6.2.3, §6.2.4"
                     "It does best where most garbage is at level 0, and worst in huge heaps"
                     "Six programs, none with a huge heap, are too few to show such a relation.")
       (not-measured "§6.2.4, table 2" "A pass visits 6 to 115 times as many objects as a trace"
                     "A collection reports its bytes, but not its objects.")))

    (define (linear-mark)
      (let* ((programs (common-programs))
             (sizes (survey (cons 'linkedlist programs)))
             (on-list (linked-list))
             (cost (cost-on-programs sizes programs)))
        (list on-list cost (garbage-levels sizes programs) left-out)))))
