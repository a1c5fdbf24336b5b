;; A run of the experiments is cut into rounds. A figure is worked out anew from the runs of each
;; round, so that only runs of the same moment are compared, and its interval comes from how the
;; rounds differ.
(define-library (method rounds)
  (import (scheme base) (srfi 1) (srfi 27))
  (export round-count current-round rounds-of spread-of-round skip-round over-rounds
          running-order)
  (begin
    (define round-count (make-parameter 8))
    (define current-round (make-parameter #f))

    ;; So many of the rounds, evenly spaced. Those of half the count are among them.
    (define (rounds-of count)
      (map (lambda (i) (quotient (* i (round-count)) count)) (iota count)))

    ;; From 0 to 1, for a condition that should differ between rounds; 1/2 outside them. Steps of
    ;; the golden ratio cover the range evenly, for any evenly spaced rounds.
    (define (spread-of-round)
      (let ((turns (+ 0.5 (* 0.618034 (or (current-round) 0)))))
        (- turns (floor turns))))

    ;; For a figure that needs a run which has no part in this round.
    (define (skip-round) (raise 'no-part-in-this-round))

    (define (over-rounds observe)
      (append-map (lambda (round)
                    (guard (reason ((eq? reason 'no-part-in-this-round) '()))
                      (parameterize ((current-round round))
                        (list (observe)))))
                  (iota (round-count))))

    (define (shuffled items)
      (let ((items (list->vector items)))
        (do ((i (- (vector-length items) 1) (- i 1))) ((< i 1) (vector->list items))
          (let ((j (random-integer (+ i 1))) (item (vector-ref items i)))
            (vector-set! items i (vector-ref items j))
            (vector-set! items j item)))))

    ;; A group is the runs that are compared with each other. Returns a list of runs for each round.
    ;; In it a group stays together, in an order of its own, so that no run always follows another.
    (define (running-order groups round-of)
      (map (lambda (round)
             (append-map (lambda (group)
                           (shuffled (filter (lambda (run) (= (round-of run) round)) group)))
                         groups))
           (iota (+ 1 (fold max -1 (map round-of (concatenate groups)))))))))
