;; Inführ (2019), sections 5.3 and 5.4.
(define-library (papers swiper)
  (import (scheme base) (srfi 1) (papers figures) (papers findings) (papers measure) (papers plot)
          (papers programs) (papers text))
  (export swiper)
  (begin
    (define programs '(gcbench binarytrees gcold splay splunc))

    ;; `splunc` keeps nearly all that it allocates, so some collectors never run in its heap.
    (define (where-collected figure-of) (filter-map figure-of programs))

    (define (serial sizes)
      (define collectors '(copy mark-compact generational))
      (define multiples (scaled '(1.5 2 3) '(1.5)))
      (define tight (first multiples))
      (define runs
        (measure 2 (lambda (program multiple collector)
                     (timed program collector
                            (heap-of sizes program (* multiple (if (eq? collector 'copy) 2 1)))))
                 programs multiples collectors))
      (define zero (measure 2 (lambda (program) (timed program 'zero #f)) programs))
      (define (over-zero program multiple collector)
        (ratio (runs total-time program multiple collector) (zero total-time program)))
      (define (relative metric base programs)
        (mean-over programs (lambda (program)
                              (ratio (runs metric program tight 'generational)
                                     (runs metric program tight base)))))
      (define (mutator-time reply) (difference (total-time reply) (collecting-time reply)))
      (define (collections kind program)
        (or (runs (field kind 'count) program tight 'generational) (rounded #f)))
      (define (pauses program)
        (list (runs (mean-pause 'all) program tight 'copy)
              (runs (mean-pause 'all) program tight 'mark-compact)
              (runs (mean-pause 'ordinary) program tight 'generational)
              (runs (mean-pause 'full) program tight 'generational)))
      (define at-tight (text " at " (times tight)))

      (heading 3 "Five benchmarks")
      (paragraph "Total time over that of `zero`, which never collects but pays the system for every "
                 "page. As in the paper, `copy` gets twice the heap that is stated.")
      (table `("program" "`zero`" "heap" ,@(map code collectors))
             (append-map
              (lambda (program)
                (map (lambda (multiple)
                       `(,(code program) ,(milliseconds (zero total-time program)) ,(times multiple)
                         ,@(map (lambda (collector) (rounded (over-zero program multiple collector)))
                                collectors)))
                     multiples))
              programs))
      (bar-plot "swiper-serial" (text "Total time" at-tight) "program" "over zero" programs
                (map (lambda (collector)
                       (cons collector
                             (map (lambda (program) (over-zero program tight collector)) programs)))
                     collectors))
      (paragraph "Mean pauses" at-tight ", and the number of collections under `generational`:")
      (program-table programs
                     '("`copy`" "`mark-compact`" "minor" "full" "minor collections" "full ones")
                     (lambda (program)
                       (append (map milliseconds (pauses program))
                               (list (collections 'ordinary program) (collections 'full program)))))
      (list
       (finding "On binarytrees and gcold, Swiper is about as fast as copying, in half the memory"
                (text "total time of `generational` over `copy` on those two" at-tight)
                (relative total-time 'copy '(binarytrees gcold)) rounded (at-most 1.15)
                (measured "for the time collecting the ratio is "
                          (rounded (relative collecting-time 'copy '(binarytrees gcold))) ".")
                (conjecture "a tight heap leaves eden too small for the trees to die in it."))
       (finding "On splay, whose objects do not die young, it is slower even than mark-compact"
                (text "total time of `generational` over `mark-compact` on `splay`" at-tight)
                (relative total-time 'mark-compact '(splay)) rounded (above 1)
                (measured "for the time collecting the ratio is "
                          (rounded (relative collecting-time 'mark-compact '(splay)))
                          ", and for the rest "
                          (rounded (relative mutator-time 'mark-compact '(splay))) ".")
                (conjecture "copying lays the tree out in the order in which it is searched."))
       (finding "The barrier makes the program itself slower than under mark-compact"
                (text "time outside pauses, `generational` over `mark-compact`" at-tight)
                (relative mutator-time 'mark-compact programs) rounded (above 1)
                (conjecture "every collector here pays for the barrier's check, and a small eden "
                            "stays in the cache."))
       (finding "Minor pauses are far shorter than those that compact the whole heap"
                (text "the mean minor pause over that of `mark-compact`" at-tight
                      ", where both collect")
                (geometric-mean
                 (where-collected (lambda (program)
                                    (ratio (third (pauses program)) (second (pauses program))))))
                rounded (at-most 0.25)
                (conjecture "the old generations are a tenth of the paper's, so there is less "
                            "for a minor collection to skip."))))

    (define (parallel sizes)
      (define threads (measured-threads))
      (define most (last threads))
      (define runs
        (measure 3 (lambda (program collector threads)
                     (timed program collector (heap-of sizes program 2) (option 'threads threads)))
                 programs '(mark-compact generational) threads))
      (define parts
        `(("marking" mark-compact ,(mean-phase 'all 'mark))
          ("full collection" mark-compact ,(mean-pause 'all))
          ("minor collection" generational ,(mean-pause 'ordinary))
          ("longest minor" generational ,(field 'ordinary 'longest))))
      (define (speedup part program threads)
        (ratio (runs (third part) program (second part) 1)
               (runs (third part) program (second part) threads)))
      (define (gain claim part guess)
        (let ((speedups (where-collected (lambda (program) (speedup part program most)))))
          (finding claim (text "speed-up of the " (car part) " with " most " threads")
                   (and (> most 1) (geometric-mean speedups)) rounded (at-least 1.1)
                   (measured "the programs range from " (rounded (least speedups)) " to "
                             (rounded (largest speedups)) ".")
                   (conjecture guess))))
      (define samples (sample 'schedule 4 sizes programs 'mark-compact 2))
      (define (simulated program threads)
        (ratio (sum (samples (field threads 'work) program))
               (sum (samples (field threads 'span) program))))
      (define small-heaps "the heaps are small, so waking the helpers takes much of a pause.")

      (heading 3 "Parallel collections")
      (paragraph "Measured speed-ups over one thread, in heaps of 2× live. Marking and the full collection "
                 "are timed under `mark-compact`, whose code `generational` uses for its own. A "
                 "program that never fills its heap is left out of the means.")
      (table `("program" "threads" ,@(map car parts))
             (append-map
              (lambda (program)
                (map (lambda (threads)
                       `(,(code program) ,threads
                         ,@(map (lambda (part) (rounded (speedup part program threads))) parts)))
                     (if (> most 1) (cdr threads) threads)))
              programs))
      (paragraph "[Simulated](gc.md#simulated-marking) speed-ups of marking, on several "
                 "samples of each program's heap:")
      (program-table programs (map (lambda (threads) (text threads ", simulated")) simulated-threads)
                     (lambda (program)
                       (map (lambda (threads) (rounded (simulated program threads)))
                            simulated-threads)))
      (line-plot "swiper-simulated" "Simulated speed-up of marking" "simulated threads"
                 "over one thread" simulated-threads
                 (map (lambda (program)
                        (cons program
                              (map (lambda (threads) (simulated program threads)) simulated-threads)))
                      programs))
      (list
       (gain "Threads shorten marking, from two on" (first parts) small-heaps)
       (gain "They shorten full collections" (second parts) small-heaps)
       (gain "They shorten minor collections, which shows best in the longest" (fourth parts)
             (text "few survivors are copied by one thread alone, and with more, the atomic "
                   "forwarding costs what a helper gains."))
       (finding "The gain goes on up to 8 threads"
                "simulated speed-up of marking with 8 threads over that with 4"
                (mean-over programs (lambda (program)
                                      (ratio (simulated program 8) (simulated program 4))))
                rounded (at-least 1.2)
                (conjecture "one thread marks the first megabyte, which is much of a small heap."))))

    (define (swiper)
      (let ((sizes (survey programs)))
        (in-turn (lambda () (serial sizes)) (lambda () (parallel sizes)))))))
