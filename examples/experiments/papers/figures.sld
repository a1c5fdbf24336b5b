;; Arithmetic in which a missing figure, #f, makes the result missing.
(define-library (papers figures)
  (import (scheme base) (scheme inexact) (srfi 1) (srfi 95))
  (export field ratio difference sum mean geometric-mean median largest least)
  (begin
    ;; A procedure that follows the keys through nested association lists.
    (define (field . keys)
      (lambda (entries)
        (fold (lambda (key entries) (cond ((and entries (assv key entries)) => cdr) (else #f)))
              entries
              keys)))

    (define (ratio a b) (and a b (not (zero? b)) (/ (inexact a) b)))
    (define (difference a b) (and a b (- a b)))

    (define (of-all combine)
      (lambda (figures) (and (pair? figures) (every values figures) (combine figures))))

    (define sum (of-all (lambda (figures) (apply + figures))))
    (define largest (of-all (lambda (figures) (apply max figures))))
    (define least (of-all (lambda (figures) (apply min figures))))
    (define (mean figures) (ratio (sum figures) (length figures)))

    (define geometric-mean
      (of-all (lambda (figures) (expt (apply * figures) (/ 1.0 (length figures))))))

    (define median
      (of-all (lambda (figures)
                (let ((sorted (sort figures <)) (count (length figures)))
                  (mean (list (list-ref sorted (quotient count 2))
                              (list-ref sorted (quotient (- count 1) 2))))))))))
