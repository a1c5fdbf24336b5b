;; Symbols and short-lived lists: symbolic differentiation.
(import (scheme base) (scheme write))

(define (combine operator identity operands)
  (let ((kept (let keep ((operands operands))
                (cond ((null? operands) '())
                      ((eqv? (car operands) identity) (keep (cdr operands)))
                      (else (cons (car operands) (keep (cdr operands))))))))
    (cond ((null? kept) identity)
          ((null? (cdr kept)) (car kept))
          (else (cons operator kept)))))

(define (sum terms) (combine '+ 0 terms))
(define (product factors) (if (memv 0 factors) 0 (combine '* 1 factors)))

(define (derivative form)
  (cond ((eq? form 'x) 1)
        ((not (pair? form)) 0)
        ((eq? (car form) '+) (sum (map derivative (cdr form))))
        (else (let ((first (cadr form)) (others (product (cddr form))))
                (sum (list (product (list (derivative first) others))
                           (product (list first (derivative others)))))))))

(define (nth-derivative n form)
  (if (= n 0) form (nth-derivative (- n 1) (derivative form))))

(define (evaluate form x)
  (cond ((eq? form 'x) x)
        ((pair? form) (apply (if (eq? (car form) '+) + *)
                             (map (lambda (operand) (evaluate operand x)) (cdr form))))
        (else form)))

;; 3x^6 + x^5 + 3x^4 + 7, whose fifth derivative is 2160x + 120.
(define polynomial '(+ (* 3 x x x x (+ (* x x) 1)) (* x x x x x) 7))

(define (repeat times thunk)
  (let ((result (thunk)))
    (if (= times 1) result (repeat (- times 1) thunk))))

(let ((answer (repeat 1500 (lambda () (evaluate (nth-derivative 5 polynomial) 2)))))
  (unless (equal? answer 4440)
    (error "wrong answer:" answer))
  (write answer)
  (newline))
