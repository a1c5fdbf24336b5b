;; SRFI 8: receive.
(import (scheme base) (srfi 8) (srfi 64))

(test-begin "srfi 8")
(test-equal "fixed formals" '(3 1) (receive (q r) (floor/ 7 2) (list q r)))
(test-equal "a rest list" '(1 (2 3)) (receive (a . rest) (values 1 2 3) (list a rest)))
(test-equal "no values" '() (receive all (values) all))
(test-eqv "a body with definitions" 2 (receive (a) 1 (define b a) (+ a b)))
(test-error "too few values" #t (receive (a b) (values 1) a))
(test-end)
