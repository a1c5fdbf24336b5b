;; Four phases in turn: build a large structure, churn short-lived data beside it, replace its
;; parts at random, and drop nearly all of it.
(import (scheme base) (scheme write))

(define seed 1)
(define (random limit)
  (set! seed (modulo (+ (* seed 1103515245) 12345) 2147483648))
  (modulo (quotient seed 64) limit))

(define (make-crate depth)
  (if (= depth 0)
      '()
      (cons (make-crate (- depth 1)) (make-crate (- depth 1)))))

(define (weight crate)
  (if (null? crate)
      0
      (+ 1 (weight (car crate)) (weight (cdr crate)))))

(define (build count)
  (let ((shelves (make-vector count)))
    (do ((i 0 (+ i 1))) ((= i count) shelves)
      (vector-set! shelves i (make-crate 5)))))

(define (churn rounds)
  (do ((i 0 (+ i 1))) ((= i rounds))
    (unless (pair? (make-crate 6))
      (error "wrong answer"))))

(define (restock! shelves rounds)
  (do ((i 0 (+ i 1))) ((= i rounds))
    (vector-set! shelves (random (vector-length shelves)) (make-crate 5))))

(define (stocktake shelves)
  (do ((i 0 (+ i 1))
       (total 0 (+ total (weight (vector-ref shelves i)))))
      ((= i (vector-length shelves))
       (unless (= total (* 31 (vector-length shelves)))
         (error "wrong answer:" total))
       (write total)
       (newline))))

(define shelves (build 80000))
(churn 600000)
(restock! shelves 400000)
(stocktake shelves)
(set! shelves (vector-copy shelves 0 1000))
(churn 200000)
(stocktake shelves)
