;; A figure is an interval over the rounds, with a unit. (as-ratio EXPRESSION) and its like evaluate
;; the expression once for each round.
(define-library (method figures)
  (import (scheme base) (method rounds) (method statistics) (method text))
  (export as-ratio as-percentage as-time as-share as-count as-kilobytes as-megabytes
          figure? figure-interval figure-unit figure-middle figure->text)
  (begin
    (define-record-type figure (make-figure interval unit) figure?
      (interval figure-interval) ; #f if a round lacks it
      (unit figure-unit))

    (define-syntax define-kind
      (syntax-rules ()
        ((_ name estimate unit)
         (define-syntax name
           (syntax-rules ()
             ((_ expression) (make-figure (estimate (over-rounds (lambda () expression))) unit)))))))

    (define-kind as-ratio interval-of-geometric-mean plain)
    (define-kind as-percentage interval-of-geometric-mean percent)
    (define-kind as-time interval-of-geometric-mean milliseconds)
    ;; These can be zero, which a log scale lacks.
    (define-kind as-share interval-of-mean percent)
    (define-kind as-count interval-of-mean plain)
    (define-kind as-kilobytes interval-of-mean kilobytes)
    (define-kind as-megabytes interval-of-mean megabytes)

    (define (figure-middle figure)
      (and (figure-interval figure) (interval-middle (figure-interval figure))))

    (define (figure->text figure)
      (let ((interval (figure-interval figure)) (show (figure-unit figure)))
        (cond ((not interval) "–")
              ((equal? (show (interval-low interval)) (show (interval-high interval)))
               (show (interval-middle interval)))
              ;; What is measured cannot be negative, though Student's t does not know that.
              (else (show (interval-middle interval)
                          (if (negative? (interval-middle interval))
                              (interval-low interval)
                              (max 0 (interval-low interval)))
                          (interval-high interval))))))))
