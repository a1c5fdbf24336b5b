;; What a figure picks from the reply to a run. A kind of pause is ordinary, full or all.
(define-library (method metrics)
  (import (scheme base) (srfi 1) (method arithmetic) (method rounds))
  (export total-time collecting-time program-time collections per-pause mean-pause phase-time
          collectors-figure in-sample in-simulation)
  (begin
    (define total-time (field 'seconds))
    (define collecting-time (field 'all 'seconds))
    (define (program-time reply) (difference (total-time reply) (collecting-time reply)))

    (define (collections kind) (field kind 'count))

    (define (per-pause kind metric)
      (lambda (reply) (ratio (metric reply) ((collections kind) reply))))

    (define (mean-pause kind) (per-pause kind (field kind 'seconds)))

    (define (phase-time phase)
      (lambda (reply) (and (total-time reply) (or ((field 'all 'phases phase) reply) 0))))

    (define (collectors-figure name) (field 'figures name 'greatest))

    (define (of-this-round items)
      (cond ((not items) #f)
            ((< (current-round) (length items)) (list-ref items (current-round)))
            (else (skip-round))))

    ;; Of a run that is made once: its Nth sample stands for the Nth round.
    (define (in-sample . keys)
      (lambda (reply) ((apply field keys) (of-this-round ((field 'samples) reply)))))

    ;; Likewise for the counts that the simulator saved under one name.
    (define (in-simulation name key)
      (lambda (reply)
        (let ((counts ((field 'counts) reply)))
          ((field key)
           (of-this-round (and counts
                               (map cdr (filter (lambda (one) (eq? (car one) name)) counts))))))))))
