;; The command lines that experiments ask run.sh for. probe/main.c explains the probe's keys.
(define-library (method requests)
  (import (scheme base) (srfi 1) (method arithmetic) (method experiment) (method rounds) (method text))
  (export megabyte option key benchmark workload probe probe-without-barrier self-timed simulate
          whole-run machine thread-counts)
  (begin
    (define megabyte (expt 2 20))

    (define (option name setting) (text "--gc-option=" name "=" setting))
    (define (key name setting) (text name "=" setting))

    (define (benchmark name) (text "examples/benchmarks/" name ".scm"))

    (define (workload name . arguments)
      (join (cons (text "examples/experiments/workloads/" name ".scm") arguments) " "))

    ;; A few percent of heap can decide whether there is one collection more. So the size differs
    ;; between rounds, and that luck becomes a part of the interval. With #f the heap grows.
    (define (heap-word bytes)
      (if bytes
          (text "--heap=" (exact (round (* bytes (+ 0.96 (* 0.08 (spread-of-round)))))))
          "--max-heap=1G"))

    (define (command . words)
      (lambda (keys file collector bytes . options)
        (join `(,@words ,@keys ,(text "--gc=" collector) "--gc-threads=1" ,(heap-word bytes)
                ,@options ,file)
              " ")))

    (define probe (command "probe"))
    (define probe-without-barrier (command "probe-without-barrier"))

    ;; For a workload that writes its own reply.
    (define (self-timed . setting) (apply (command "midden") '() setting))

    ;; `caches` is two levels, each as (BYTES WAYS), with lines of 64 bytes.
    (define (simulate caches . setting)
      (apply (apply command "simulate" (map (lambda (cache) (join `(,@cache 64) ",")) caches))
             setting))

    ;; The keys for running a benchmark to its end, or at the tiny scale for a moment.
    (define (whole-run) (scaled '("touch=1") '("touch=1" "samples=1" "every=16000000")))

    ;; A procedure from `cpu` or `cores` to what this paper was measured on.
    (define (machine)
      (let ((reply (at-once (lambda () "machine"))))
        (lambda (name) (reply (field name)))))

    (define (thread-counts) (if (> ((machine) 'cores) 1) '(1 2) '(1)))))
