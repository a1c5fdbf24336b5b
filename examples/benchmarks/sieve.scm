;; Large vectors: the sieve of Eratosthenes.
(import (scheme base) (scheme write))

(define (count-primes limit)
  (let ((prime? (make-vector limit #t)))
    (let loop ((n 2) (count 0))
      (cond ((= n limit) count)
            ((vector-ref prime? n)
             (do ((multiple (* n n) (+ multiple n))) ((>= multiple limit))
               (vector-set! prime? multiple #f))
             (loop (+ n 1) (+ count 1)))
            (else (loop (+ n 1) count))))))

(define (repeat times thunk)
  (let ((result (thunk)))
    (if (= times 1) result (repeat (- times 1) thunk))))

(let ((answer (repeat 12 (lambda () (count-primes 1000000)))))
  (unless (equal? answer 78498)
    (error "wrong answer:" answer))
  (write answer)
  (newline))
