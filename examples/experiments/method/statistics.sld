;; Confidence intervals by Student's t, and where an interval lies beside a criterion's bounds.
(define-library (method statistics)
  (import (scheme base) (scheme inexact) (srfi 1))
  (export t-quantile interval-of-mean interval-of-geometric-mean
          interval-middle interval-low interval-high place-of)
  (begin
    (define confidence 0.95)
    (define pi (acos -1))

    ;; The chance that |T| < t. For whole degrees of freedom it is a finite series in an angle.
    (define (central-chance t degrees)
      (let* ((angle (atan t (sqrt degrees)))
             (series (do ((power (modulo degrees 2) (+ power 2))
                          (term (if (odd? degrees) (cos angle) 1)
                                (* term (square (cos angle)) (/ (+ power 1) (+ power 2))))
                          (sum 0 (+ sum term)))
                         ((> power (- degrees 2)) (* sum (sin angle))))))
        (if (odd? degrees) (* (/ 2 pi) (+ angle series)) series)))

    (define (t-quantile degrees)
      (let bisect ((low 0.0) (high 100.0))
        (let ((middle (/ (+ low high) 2)))
          (cond ((< (- high low) 1e-6) middle)
                ((< (central-chance middle degrees) confidence) (bisect middle high))
                (else (bisect low middle))))))

    (define-record-type interval (make-interval middle low high) interval?
      (middle interval-middle)
      (low interval-low)
      (high interval-high))

    ;; #f unless there are two observations or more, and none is missing.
    (define (interval-of-mean observations)
      (let ((count (length observations)))
        (and (> count 1)
             (every values observations)
             (let* ((mean (/ (inexact (apply + observations)) count))
                    (variance (/ (apply + (map (lambda (x) (square (- x mean))) observations))
                                 (- count 1)))
                    (reach (* (t-quantile (- count 1)) (sqrt (/ variance count)))))
               (make-interval mean (- mean reach) (+ mean reach))))))

    ;; On a log scale, so that A over B and B over A give the same answer.
    (define (interval-of-geometric-mean observations)
      (let ((logs (interval-of-mean (map (lambda (x) (and x (positive? x) (log x))) observations))))
        (and logs
             (make-interval (exp (interval-middle logs))
                            (exp (interval-low logs))
                            (exp (interval-high logs))))))

    ;; inside, outside or across. A bound of #f is none.
    (define (place-of interval lower upper)
      (let ((low (interval-low interval)) (high (interval-high interval)))
        (cond ((and (or (not lower) (> low lower)) (or (not upper) (< high upper))) 'inside)
              ((or (and lower (< high lower)) (and upper (> low upper))) 'outside)
              (else 'across))))))
