;; Bignums: digits of pi by Machin's formula. Six nines start at the 762nd decimal.
(import (scheme base) (scheme write))

(define (arctangent-of-inverse x unit)
  (let loop ((power (quotient unit x)) (divisor 1) (sign 1) (sum 0))
    (if (zero? power)
        sum
        (loop (quotient power (* x x)) (+ divisor 2) (- sign)
              (+ sum (quotient power (* sign divisor)))))))

(define (pi-digits count)
  (let ((unit (expt 10 (+ count 10))))
    (number->string (- (* 16 (arctangent-of-inverse 5 unit))
                       (* 4 (arctangent-of-inverse 239 unit))))))

(let ((answer (let ((digits (pi-digits 36000)))
                (list (substring digits 0 10) (substring digits 762 768)))))
  (unless (equal? answer '("3141592653" "999999"))
    (error "wrong answer:" answer))
  (write answer)
  (newline))
