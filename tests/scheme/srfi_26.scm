;; SRFI 26: cut and cute.
(import (scheme base) (srfi 26) (srfi 64))

(define calls 0)
(define (tick) (set! calls (+ calls 1)) calls)

(test-begin "srfi 26")
(test-equal "no slots" '(1) ((cut list 1)))
(test-equal "slots in order" '(1 2 3 4 5) ((cut list <> 2 <> <...>) 1 3 4 5))
(test-equal "the operator may be a slot" -1 ((cut <> 1) -))
(test-equal "cute with every kind of item" '(1 2 3 4) ((cute list 1 <> 3 <...>) 2 4))
(test-equal "cut evaluates at each call" '((1 a) (2 b)) (map (cut list (tick) <>) '(a b)))
(test-equal "cute evaluates once" '((3 a) (3 b)) (map (cute list (tick) <>) '(a b)))
(test-equal "the user's names are not captured" '(1 2 3)
  (let ((slot 1) (rest 2)) ((cut list slot rest <> <...>) 3)))
(test-end)
