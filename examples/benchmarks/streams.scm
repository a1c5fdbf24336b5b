;; Lazy streams: the primes as a stream that is defined by itself, and a walk far along it.
(import (scheme base) (scheme lazy) (scheme write))

(define-syntax lazy-cons
  (syntax-rules () ((_ head tail) (cons head (delay tail)))))

(define (rest stream) (force (cdr stream)))

(define (count-from n step) (lazy-cons n (count-from (+ n step) step)))

(define (keep wanted? stream)
  (if (wanted? (car stream))
      (lazy-cons (car stream) (keep wanted? (rest stream)))
      (keep wanted? (rest stream))))

(define (combine operation a b)
  (lazy-cons (operation (car a) (car b)) (combine operation (rest a) (rest b))))

(define (prime? n)
  (let try ((divisors primes))
    (let ((divisor (car divisors)))
      (or (> (* divisor divisor) n)
          (and (> (remainder n divisor) 0) (try (rest divisors)))))))

(define primes (lazy-cons 2 (keep prime? (count-from 3 2))))

(define (element stream index)
  (if (= index 0) (car stream) (element (rest stream) (- index 1))))

;; The 50,000th prime, and the difference of two neighbouring squares.
(let ((answer (list (element primes 49999)
                    (element (combine - (combine * (count-from 1 1) (count-from 1 1))
                                      (combine * (count-from 0 1) (count-from 0 1)))
                             300000))))
  (unless (equal? answer '(611953 600001))
    (error "wrong answer:" answer))
  (write answer)
  (newline))
