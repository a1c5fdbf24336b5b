;; Calls: the doubly recursive Fibonacci function.
(import (scheme base) (scheme write))

(define (fib n)
  (if (< n 2)
      n
      (+ (fib (- n 1)) (fib (- n 2)))))

(let ((answer (fib 37)))
  (unless (equal? answer 24157817)
    (error "wrong answer:" answer))
  (write answer)
  (newline))
