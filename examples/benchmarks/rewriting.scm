;; Symbolic rewriting: rules with pattern variables multiply out arithmetic on Peano numerals and
;; lists, from the inside out.
(import (scheme base) (scheme write))

(define rules
  '(((plus zero y) y)
    ((plus (next x) y) (next (plus x y)))
    ((times zero y) zero)
    ((times (next x) y) (plus y (times x y)))
    ((down zero) empty)
    ((down (next x)) (link (next x) (down x)))
    ((join empty y) y)
    ((join (link x y) z) (link x (join y z)))
    ((flip empty) empty)
    ((flip (link x y)) (join (flip y) (link x empty)))
    ((product empty) (next zero))
    ((product (link x y)) (times x (product y)))))

(define (variable? term) (memq term '(x y z)))

(define (match pattern term bindings)
  (cond ((not bindings) #f)
        ((variable? pattern) (cons (cons pattern term) bindings))
        ((pair? pattern)
         (and (pair? term)
              (match (cdr pattern) (cdr term) (match (car pattern) (car term) bindings))))
        (else (and (eq? pattern term) bindings))))

;; The terms in `bindings` are in normal form already.
(define (normalise term bindings)
  (cond ((variable? term) (cdr (assq term bindings)))
        ((pair? term)
         (rewrite (cons (car term) (map (lambda (part) (normalise part bindings)) (cdr term)))))
        (else term)))

(define (rewrite term)
  (let try ((rules rules))
    (cond ((null? rules) term)
          ((match (caar rules) term '()) => (lambda (found) (normalise (cadr (car rules)) found)))
          (else (try (cdr rules))))))

(define (numeral n) (if (= n 0) 'zero (list 'next (numeral (- n 1)))))
(define (number-of term) (if (pair? term) (+ 1 (number-of (cadr term))) 0))

(define (factorial n)
  (number-of (normalise `(product (flip (flip (down ,(numeral n))))) '())))

(let ((answer (apply + (map factorial (make-list 100 7)))))
  (unless (= answer (* 100 5040))
    (error "wrong answer:" answer))
  (write answer)
  (newline))
