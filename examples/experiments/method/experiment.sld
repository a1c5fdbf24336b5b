;; Experiments are declared first and run afterwards, all together, so that the rounds of each are
;; spread over the whole time. A request is a command line for run.sh, and its reply is a datum.
;;
;; An experiment makes a request for each combination of some dimensions, of which the first is the
;; program. It returns a procedure that takes a metric, which picks from a reply, and a combination.
;; That gives the figure of the current round, once `run-experiments` has returned.
(define-library (method experiment)
  (import (scheme base) (scheme read) (scheme write) (srfi 1) (srfi 69)
          (method arithmetic) (method rounds) (method store) (method text))
  (export tiny? scaled with-store timed once at-once run-experiments failed-requests report)
  (begin
    (define tiny? (make-parameter #f))
    (define (scaled full tiny) (if (tiny?) tiny full))

    (define current-store (make-parameter #f))

    (define (with-store store thunk)
      (parameterize ((current-store store) (round-count (* 8 (store-repeat store))))
        (thunk)))

    (define (report . parts) (display (text "papers: " parts "\n") (current-error-port)))

    ;; ---- Running ----

    (define-record-type run (make-run store round request) run?
      (store run-store)
      (round run-round) ; #f if it is not timed
      (request run-request))

    (define server (current-output-port))
    (define failures '())

    (define (failed-requests) (delete-duplicates (reverse failures)))

    (define (ask requests)
      (write-string (text (map (lambda (request) (list request "\n")) requests) "\n") server)
      (flush-output-port server)
      (map-in-order (lambda (request)
                      (let ((reply (read (open-input-string (read-line)))))
                        (when (eq? ((field 'outcome) reply) 'failed)
                          (set! failures (cons request failures)))
                        reply))
                    requests))

    (define (keep! run reply) (remember! (run-store run) (run-round run) (run-request run) reply))

    (define (run-alone run) (keep! run (first (ask (list (run-request run))))))

    ;; What is not timed can share the cores, and papers can share its replies.
    (define untimed-replies (make-hash-table equal?))

    (define (run-side-by-side runs)
      (let ((new (remove (lambda (request) (hash-table-exists? untimed-replies request))
                         (delete-duplicates (map run-request runs)))))
        (for-each (lambda (request reply) (hash-table-set! untimed-replies request reply))
                  new (ask new))
        (for-each (lambda (run) (keep! run (hash-table-ref untimed-replies (run-request run))))
                  runs)))

    (define untimed-runs '())
    (define timed-groups '())

    (define (run-experiments)
      (unless (null? untimed-runs)
        (report "counting and simulating, in " (length untimed-runs) " runs")
        (run-side-by-side untimed-runs))
      (let ((rounds (running-order timed-groups run-round)))
        (for-each (lambda (number runs)
                    (unless (null? runs)
                      (report "round " number " of " (length rounds) ", " (length runs) " runs")
                      (for-each run-alone runs)))
                  (iota (length rounds) 1) rounds)))

    ;; ---- Declaring ----

    (define (combinations dimensions)
      (fold-right (lambda (dimension tails)
                    (append-map (lambda (item) (map (lambda (tail) (cons item tail)) tails))
                                dimension))
                  '(())
                  dimensions))

    (define (reply-to run) (recall (run-store run) (run-round run) (run-request run)))

    ;; `rounds` of every eight, or a procedure from a combination to that. The number is fixed
    ;; beforehand: to go on until a verdict comes would bring wrong ones more often.
    (define (timed rounds make-request programs . dimensions)
      (define (runs-of setting)
        (let ((count (if (procedure? rounds) (apply rounds setting) rounds)))
          (map (lambda (round)
                 (parameterize ((current-round round))
                   (make-run (current-store) round (apply make-request setting))))
               (rounds-of (* (if (zero? count) 0 (scaled count 2)) (store-repeat (current-store)))))))
      (let ((plan (map (lambda (setting) (cons setting (runs-of setting)))
                       (combinations (cons programs dimensions)))))
        (unless (store-is-loaded? (current-store))
          (set! timed-groups
                (append timed-groups
                        (map (lambda (program)
                               (append-map cdr (filter (lambda (entry) (equal? (caar entry) program))
                                                       plan)))
                             programs))))
        (lambda (metric . setting)
          (let ((run (find (lambda (run) (= (run-round run) (current-round)))
                           (cdr (assoc setting plan)))))
            (metric (reply-to (or run (skip-round))))))))

    (define (untimed start make-request dimensions)
      (let ((plan (map (lambda (setting)
                         (cons setting (make-run (current-store) #f (apply make-request setting))))
                       (combinations dimensions))))
        (unless (store-is-loaded? (current-store))
          (start (map cdr plan)))
        (lambda (metric . setting) (metric (reply-to (cdr (assoc setting plan)))))))

    ;; For counts, which do not depend on the machine. Their samples take the place of rounds.
    (define (once make-request . dimensions)
      (untimed (lambda (runs) (set! untimed-runs (append untimed-runs runs))) make-request dimensions))

    ;; The same, but it runs now, since other requests depend on it.
    (define (at-once make-request . dimensions) (untimed run-side-by-side make-request dimensions))))
