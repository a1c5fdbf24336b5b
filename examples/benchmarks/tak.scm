;; Calls with several arguments: Takeuchi's function, and Ackermann's for a deep stack.
(import (scheme base) (scheme write))

(define (tak x y z)
  (if (< y x)
      (tak (tak (- x 1) y z) (tak (- y 1) z x) (tak (- z 1) x y))
      z))

(define (ackermann m n)
  (cond ((= m 0) (+ n 1))
        ((= n 0) (ackermann (- m 1) 1))
        (else (ackermann (- m 1) (ackermann m (- n 1))))))

(let ((answer (list (tak 32 22 12) (ackermann 3 9))))
  (unless (equal? answer '(13 4093))
    (error "wrong answer:" answer))
  (write answer)
  (newline))
