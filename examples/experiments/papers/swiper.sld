;; Inführ (2019), chapter 5. A figure from its tables is the geometric mean of its three programs in
;; heaps of 350 MB, or for the parallel collections in those of section 5.4.
(define-library (papers swiper)
  (import (scheme base) (srfi 1) (method all))
  (export swiper)
  (begin
    (define ryzens-caches '((32768 8) (524288 8)))
    (define tight 1.5)
    (define roomy 2.5)

    ;; The paper's Copy and Compact have no barrier, and Copy gets twice the heap.
    (define systems
      `((copy "Copy" ,probe-without-barrier semispace 2 1)
        (compact "Compact" ,probe-without-barrier mark-compact 1 1)
        (swiper "Swiper" ,probe generational 1 1)
        (checked "Compact with the barrier's check" ,probe mark-compact 1 1)
        (parallel-compact "" ,probe mark-compact 1 2)
        (parallel-swiper "" ,probe generational 1 2)))

    (define (name-of system) (second (assq system systems)))

    (define (declare-runs sizes programs)
      (define two-cores? (memv 2 (thread-counts)))
      (define (is-parallel? system) (> (last (assq system systems)) 1))
      (timed (lambda (program multiple system)
               (cond ((eqv? multiple roomy) (if (memq system '(copy compact swiper)) 4 0))
                     ((is-parallel? system) (if two-cores? 4 0))
                     ((memq system '(copy checked)) 4)
                     (else 8)))
             (lambda (program multiple system)
               (let-values (((name command collector factor threads)
                             (apply values (cdr (assq system systems)))))
                 (command (whole-run) (benchmark program) collector
                          (times-live (* multiple factor) sizes program) (option 'threads threads))))
             programs (list tight roomy) (map car systems)))

    (define (serial runs sizes programs)
      (define compared '(copy compact swiper))
      (define young (scaled '(binarytrees gcold) programs))
      (define old (scaled '(splay) programs))
      (define misses
        (once (lambda (program collector)
                (locality ryzens-caches sizes program collector (times-live tight sizes program)))
              programs '(generational mark-compact)))
      (define (over top-metric top bottom-metric bottom programs)
        (as-ratio (mean-over programs (lambda (program)
                                        (ratio (runs top-metric program tight top)
                                               (runs bottom-metric program tight bottom))))))
      (define (relative metric top bottom programs) (over metric top metric bottom programs))
      (define (with-room metric)
        (as-ratio (mean-over '(copy compact)
                             (lambda (system)
                               (mean-over programs (lambda (program)
                                                     (ratio (runs metric program roomy system)
                                                            (runs metric program tight system))))))))
      (define (swipers metric programs)
        (sum (map (lambda (program) (runs metric program tight 'swiper)) programs)))
      (define (failures programs)
        (profile "Of its " (as-count (swipers (collections 'full) programs)) " full collections, "
                 (as-count (swipers (collectors-figure 'promotion-failures) programs))
                 " began as a minor one that found no room."))
      (define (program-claim words base)
        (claim "§5.3, figures 5.5 to 5.11" words (list "time outside pauses, Swiper over " (name-of base))
               (relative program-time 'swiper base programs) above-1
               (profile "The other side is built without the barrier. Its check "
                        "alone makes the program take "
                        (relative program-time 'checked 'compact programs) " times as long.")))
      (define (l1-misses program collector)
        (misses (misses-per-kilobyte 'first-misses) program collector))
      (lambda ()
        (heading 3 "One thread")
        (paragraph "Swiper is `generational`. Copy is `semispace` with twice the heap, and Compact is "
                   "`mark-compact`. As in the paper, those two run in a build without the barrier. "
                   "The claims are tested at " tight "× live, unless they name another heap.")
        (table '("program" "heap" "" "total time" "collecting" "collections" "mean pause")
               (append-map
                (lambda (program)
                  (append-map (lambda (multiple)
                                (map (lambda (system)
                                       (define (look metric) (runs metric program multiple system))
                                       (list (code program) (list multiple "× live") (name-of system)
                                             (as-time (look total-time)) (as-time (look collecting-time))
                                             (as-count (look (collections 'all)))
                                             (as-time (look (mean-pause 'all)))))
                                     compared))
                              (list tight roomy)))
                programs))
        (bar-plot "swiper-serial" (text "Total time at " tight "× live") "program" "milliseconds" programs
                  (map (lambda (system)
                         (cons (name-of system)
                               (map (lambda (program)
                                      (as-ratio (product 1000 (runs total-time program tight system))))
                                    programs)))
                       compared))
        (paragraph "Swiper at " tight "× live, with the program's simulated misses in an L1 of 32 KB for "
                   "each KB that it allocates:")
        (program-table programs '("minor collections" "mean pause" "full ones" "mean pause" "misses"
                                  "under Compact")
                       (lambda (program)
                         (append (append-map (lambda (kind)
                                               (list (as-count (runs (collections kind) program tight
                                                                     'swiper))
                                                     (as-time (runs (mean-pause kind) program tight
                                                                    'swiper))))
                                             '(ordinary full))
                                 (map (lambda (collector) (as-ratio (l1-misses program collector)))
                                      '(generational mark-compact)))))
        (list
         (claim "§5.3, figures 5.1, 5.2"
                "On binarytrees and gcold, Swiper is about as fast as Copy, in half the memory"
                (list "total time on those, Swiper over Copy, at " tight "× live")
                (relative total-time 'swiper 'copy young) no-worse
                (control "If Swiper's pauses took no time"
                         (over program-time 'swiper total-time 'copy young) "their speed")
                (failures young))
         (claim "§5.3, figure 5.7"
                "On splay, whose objects do not die young, it is slower even than Compact"
                "total time on `splay`, Swiper over Compact" (relative total-time 'swiper 'compact old)
                above-1
                (control "If Compact's pauses took no time"
                         (over total-time 'swiper program-time 'compact old) "their speed")
                (always (failures old))
                (always (profile "Outside pauses the ratio is "
                                 (relative program-time 'swiper 'compact old)
                                 ", and inside " (relative collecting-time 'swiper 'compact old) ".")))
         (program-claim "The program itself is slower under Swiper than under Compact" 'compact)
         (program-claim "It is slower than under Copy too" 'copy)
         (claim "§5.3" "That is partly because of the barrier"
                "time outside pauses under `mark-compact`, with the barrier's check over without"
                (relative program-time 'checked 'compact programs) above-1
                (profile "The two builds also lay their code out differently, which can matter as much."))
         (simulated "§5.3, figures 5.8 to 5.13" "And partly because of cache misses"
                    "the program's L1 misses, Swiper over Compact"
                    (as-ratio (mean-over programs (lambda (program)
                                                    (ratio (l1-misses program 'generational)
                                                           (l1-misses program 'mark-compact)))))
                    above-1)
         (claim "§5.3, tables 5.1, 5.2"
                "In a larger heap Copy and Compact collect less often, and for less time in all"
                (list "their time collecting, at " roomy "× over " tight "× live")
                (with-room collecting-time) below-1
                (always (profile "For the number of collections the ratio is "
                                 (with-room (collections 'all)) ".")))
         (claim "§5.3, tables 5.1, 5.2" "But each pause is longer" "the same for their mean pause"
                (with-room (mean-pause 'all)) above-1
                (profile "For each byte that survives, the ratio is "
                         (with-room (lambda (reply)
                                      (ratio (collecting-time reply) ((field 'all 'after) reply))))
                         ". Neither collector reads dead objects here."))
         (claim "tables 5.1, 5.2" "A pause of Compact is 2.5 times as long as one of Copy"
                "the mean pause, Compact over Copy" (relative (mean-pause 'all) 'compact 'copy programs)
                (half-the-effect 2.5)
                (profile "Compact moves "
                         (relative (per-pause 'all (field 'all 'moved)) 'compact 'copy programs)
                         " times as many objects in a pause. It updates and moves "
                         "in one pass here, where the "
                         "paper's takes three."))
         (claim "§5.3, tables 5.3 to 5.5"
                "Minor collections are much more frequent than full ones: 32 times"
                "minor collections over full ones, summed over the programs"
                (as-ratio (ratio (swipers (collections 'ordinary) programs)
                                 (largest (list 1 (swipers (collections 'full) programs)))))
                (half-the-effect 32)
                (profile "This follows from the size of eden, which midden chooses by rules of its own.")
                (failures programs))
         (claim "tables 5.2 to 5.5" "A minor pause takes 0.025 of one of Compact"
                "Swiper's mean minor pause over Compact's mean pause"
                (over (mean-pause 'ordinary) 'swiper (mean-pause 'all) 'compact programs)
                (half-the-effect 0.025)
                (profile "A minor collection moves "
                         (over (per-pause 'ordinary (field 'ordinary 'moved)) 'swiper
                               (per-pause 'all (field 'all 'moved)) 'copy programs)
                         " times as many objects as a collection of Copy. The paper's heaps are ten times "
                         "as large and more."))
         (claim "§5.3, tables 5.3 to 5.5" "Marking is the longest phase of most full collections, at 47%"
                "its share of Compact's pauses, whose code Swiper shares"
                (as-share (mean (map (lambda (program)
                                       (ratio (runs (phase-time 'mark) program tight 'compact)
                                              (runs collecting-time program tight 'compact)))
                                     programs)))
                (roughly 0.47)
                (profile "The rest is one pass here, where the paper has three.")))))

    (define (parallel runs sizes programs)
      (define two-cores? (memv 2 (thread-counts)))
      (define large (scaled '(gcold splay) programs))
      (define samples
        (once (lambda (program)
                (probe (cons (key 'instrument 'schedule) (sample-keys 4 sizes program))
                       (benchmark program)
                       'mark-compact (times-live 2 sizes program)))
              programs))
      (define (scheduled threads program)
        (ratio (samples (in-sample threads 'work) program) (samples (in-sample threads 'span) program)))
      ;; Full collections are timed under mark-compact, since Swiper may have none.
      (define parts
        `((marking "marking" checked parallel-compact ,(per-pause 'all (phase-time 'mark)))
          (full "a full collection" checked parallel-compact ,(mean-pause 'all))
          (minor "a minor collection" swiper parallel-swiper ,(mean-pause 'ordinary))
          (longest "the longest minor collection" swiper parallel-swiper ,(field 'ordinary 'longest))
          (collecting "Swiper's time collecting" swiper parallel-swiper ,collecting-time)
          (total "Swiper's total time" swiper parallel-swiper ,total-time)
          (program "the program itself" swiper parallel-swiper ,program-time)))
      (define (speedup part programs)
        (let-values (((name one two metric) (apply values (cdr (assq part parts)))))
          (and two-cores?
               (mean-over programs (lambda (program)
                                     (ratio (runs metric program tight one)
                                            (runs metric program tight two)))))))
      (define (typical-pause system kind)
        (as-time (mean-over programs (lambda (program) (runs (mean-pause kind) program tight system)))))
      (define (gain-claim words part criterion)
        (claim "§5.4, tables 5.6 to 5.8" words
               (list "the speed-up of " (second (assq part parts)) " with 2 threads")
               (as-ratio (speedup part programs)) criterion
               (control (list "On " (program-list large) " alone")
                        (as-ratio (speedup part large)) "the small heap of `binarytrees`")
               (profile "With one thread a full collection takes " (typical-pause 'checked 'all)
                        " and a minor one " (typical-pause 'swiper 'ordinary) "; the paper's take 280 ms "
                        "and 7 ms. The shorter a pause, the more it costs to wake a thread for it.")))
      (define counts '(4 8 16 32))
      (lambda ()
        (heading 3 "Several threads")
        (paragraph "Speed-ups with two threads, at " tight "× live. Marking and the full collection are "
                   "timed under `mark-compact`, whose code `generational` uses for its own.")
        (table (cons "" (map code programs))
               (map (lambda (part)
                      (cons (second part)
                            (map (lambda (program) (as-ratio (speedup (first part) (list program))))
                                 programs)))
                    parts))
        (paragraph "Speed-ups of [simulated marking](gc.md#simulated-marking), by the number of threads:")
        (program-table programs counts
                       (lambda (program)
                         (map (lambda (threads) (as-ratio (scheduled threads program))) counts)))
        (list
         (gain-claim "Two threads already shorten the time collecting" 'collecting above-1)
         (gain-claim "They shorten the total time too" 'total above-1)
         (gain-claim "They mark 1.85 times as fast as one parallel thread" 'marking
                     (half-the-effect 1.85))
         (gain-claim "They make a full collection 1.56 times as fast" 'full (half-the-effect 1.56))
         (gain-claim "They make a minor collection 1.22 times as fast" 'minor (half-the-effect 1.22))
         (gain-claim "That shows best in the longest, at 1.53 times" 'longest (half-the-effect 1.53))
         (gain-claim "The program itself gets slightly slower, as objects are copied in another order"
                     'program below-1)
         (simulated "§5.4, tables 5.6 to 5.8" "The gain goes on: 8 threads mark 1.59 times as fast as 4"
                    "the speed-up of simulated marking with 8 threads, over 4"
                    (as-ratio (mean-over programs (lambda (program)
                                                    (ratio (scheduled 8 program) (scheduled 4 program)))))
                    (half-the-effect 1.59)
                    (always (profile "Amdahl's law on the measured two threads gives "
                                     (as-ratio (ratio (amdahl (speedup 'marking programs) 8)
                                                      (amdahl (speedup 'marking programs) 4)))
                                     "."))))))

    (define (left-out)
      (list
       (not-measured "§5.3, figures 5.10 to 5.15" "The program's TLB misses differ by collector"
                     "The simulator has no TLB.")
       (not-measured "§5.3, table 5.3"
                     "At two heap sizes binarytrees has up to 11 times as many minor collections"
                     "That comes from the paper's rule for a full collection, which midden does not have.")
       (not-measured "§5.4" "The parallel collector with one thread is slower than the serial one"
                     "With one thread midden always runs its serial code.")
       (not-measured "§5.4, figures 5.19, 5.20"
                     "Parallel collections change the program's cache and TLB misses"
                     "The simulator runs one thread at a time, so they would not copy in their real order.")
       (not-measured "§5.5, figure 5.21"
                     (list "Without a thread's own allocation buffer, allocation takes over 5 "
                           "times as long, and more with threads")
                     "midden has no way to allocate without such a buffer.")
       (not-measured "§5.5, figure 5.22"
                     "The buffers make binarytrees nearly 4 times as fast, and splunc hardly faster"
                     "The same.")
       (not-measured "§5.6, figure 5.23"
                     "False sharing of cards slows a program more, the more threads it has"
                     "A Scheme program has one thread here.")))

    (define (swiper)
      (let* ((programs (scaled '(binarytrees gcold splay) '(parser)))
             (sizes (survey programs))
             (runs (declare-runs sizes programs)))
        (list (serial runs sizes programs) (parallel runs sizes programs) left-out)))))
