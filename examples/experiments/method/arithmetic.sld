;; Arithmetic in which a missing figure, #f, makes the result missing.
(define-library (method arithmetic)
  (import (scheme base) (scheme inexact) (srfi 1) (srfi 95))
  (export field ratio difference product sum mean geometric-mean median largest least amdahl)
  (begin
    ;; A procedure that follows the keys through nested association lists.
    (define (field . keys)
      (lambda (entries)
        (fold (lambda (key entries) (cond ((and entries (assoc key entries)) => cdr) (else #f)))
              entries
              keys)))

    (define (ratio a b) (and a b (not (zero? b)) (/ (inexact a) b)))
    (define (difference a b) (and a b (- a b)))
    (define (product a b) (and a b (* a b)))

    ;; The speed-up with so many threads, from that with two, if one part of the work is shared
    ;; perfectly and the rest not at all.
    (define (amdahl speedup-of-two threads)
      (and speedup-of-two
           (let ((shared (max 0 (min 1 (* 2 (- 1 (/ speedup-of-two)))))))
             (/ (+ (- 1 shared) (/ shared threads))))))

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
