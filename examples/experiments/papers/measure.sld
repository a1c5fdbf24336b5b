;; Has processes run by run.sh, and keeps their replies in a file. An experiment that is given the
;; file instead makes the same requests and gets the same replies, so it writes the same text.
(define-library (papers measure)
  (import (scheme base) (scheme file) (scheme read) (scheme write) (srfi 1)
          (papers figures) (papers text))
  (export tiny? scaled with-measurements stale-measurements? failed-requests describe-conditions
          measure cores option workload probe timed)
  (begin
    (define tiny? (make-parameter #f))
    (define (scaled full tiny) (if (tiny?) tiny full))

    ;; ---- Requests and replies ----

    (define requests (current-output-port))
    (define file-header '(midden-measurements 1))

    (define exchanges '()) ; of this paper, the latest first: (request . reply)
    (define stored #f)     ; those still to come, if they are from a file
    (define current-file #f)
    (define machine #f)
    (define spreads '())
    (define failures '())

    (define (failed-requests) (reverse failures))

    (define (refuse-file)
      (error (text current-file " is not from these experiments; delete it to measure again") 'stale))

    (define (stale-measurements? problem)
      (and (error-object? problem) (equal? (error-object-irritants problem) '(stale))))

    (define (ask request)
      (write-string (text request "\n") requests)
      (flush-output-port requests)
      (read (open-input-string (read-line))))

    (define (recall request)
      (unless (and (pair? stored) (equal? (caar stored) request))
        (refuse-file))
      (let ((reply (cdar stored)))
        (set! stored (cdr stored))
        reply))

    (define (exchange request)
      (let ((reply (if stored (recall request) (ask request))))
        (when (eq? ((field 'outcome) reply) 'failed)
          (set! failures (cons request failures)))
        (set! exchanges (cons (cons request reply) exchanges))
        reply))

    (define (read-exchanges port)
      (guard (problem ((read-error? problem) (refuse-file)))
        (unless (equal? (read port) file-header)
          (refuse-file))
        (unfold eof-object? values (lambda (datum) (read port)) (read port))))

    (define (write-exchanges port)
      (for-each (lambda (datum) (write datum port) (newline port))
                (cons file-header (reverse exchanges))))

    (define (with-measurements file afresh? experiments)
      (set! current-file file)
      (set! stored (and (not afresh?) (file-exists? file) (call-with-input-file file read-exchanges)))
      (set! exchanges '())
      (set! spreads '())
      (display (text (if stored "reading " "measuring into ") file "\n") (current-error-port))
      (set! machine (exchange "machine"))
      (let ((result (experiments)))
        (unless stored
          (call-with-output-file file write-exchanges))
        result))

    (define (cores) ((field 'cores) machine))

    (define (describe-conditions)
      (text "Measured on " ((field 'cpu) machine) " with " (cores) " cores, in "
            (- (length exchanges) 1) " runs."
            (if (null? spreads)
                ""
                (text " Of repeated runs the least figure counts; the slowest took a median of "
                      (percent (- (median spreads) 1)) " longer than the fastest."))))

    ;; ---- Experiments ----

    (define (combinations dimensions)
      (fold-right (lambda (dimension tails)
                    (append-map (lambda (item) (map (lambda (tail) (cons item tail)) tails))
                                dimension))
                  '(())
                  dimensions))

    (define (note-spread! replies)
      (let* ((seconds (map (field 'seconds) replies))
             (spread (ratio (largest seconds) (least seconds))))
        (when (and spread (pair? (cdr replies)))
          (set! spreads (cons spread spreads)))))

    ;; Makes a request for each combination from the dimensions, in interleaved rounds. The result
    ;; takes a metric, which picks from a reply, and a combination. It gives the least of the rounds.
    (define (measure rounds make-request . dimensions)
      (let* ((settings (combinations dimensions))
             (run (lambda (setting) (exchange (apply make-request setting))))
             (results (apply zip settings (map-in-order (lambda (round) (map-in-order run settings))
                                                        (iota (scaled rounds 1))))))
        (for-each (lambda (result) (note-spread! (cdr result))) results)
        (lambda (metric . setting)
          (let ((figures (map metric (cdr (assoc setting results)))))
            (if (null? (cdr figures)) (car figures) (least figures))))))

    (define (option key setting) (text "--gc-option=" key "=" setting))

    (define (command . words) (join (concatenate words) " "))

    (define (heap-words collector bytes)
      (list (text "--gc=" collector) "--gc-threads=1"
            (if bytes (text "--heap=" (exact (ceiling bytes))) "--max-heap=1G")))

    ;; A request for a program of workloads/, which reports for itself.
    (define (workload name arguments collector bytes . options)
      (command '(midden) (heap-words collector bytes) options
               (list (text "examples/experiments/workloads/" name ".scm")) arguments))

    ;; A request for a benchmark, in a growing heap if `bytes` is #f. probe.c describes the plan.
    (define (probe instrument interval collections program collector bytes . options)
      (command (list 'probe instrument interval (scaled 0 12000000) collections)
               (heap-words collector bytes) options
               (list (text "examples/benchmarks/" program ".scm"))))

    (define (timed . setting) (apply probe 'none 0 0 setting))))
