;; Expressions and definitions (R7RS 3.5, 4 and 5), at the places where they are easily got wrong.
(import (scheme base) (scheme case-lambda) (scheme lazy) (scheme eval) (srfi 64))

(test-begin "syntax")

(define (run form) (eval form (environment '(scheme base) '(scheme lazy) '(scheme case-lambda))))

(test-group "no name is reserved"
  (test-equal '(1 2 3) (let ((if list)) (if 1 2 3)))
  (test-equal '(x) ((lambda lambda lambda) 'x))
  (test-equal '(1 2) ((lambda (begin) (begin 1 2)) list))
  (test-equal -1 (let ((quote -)) '1))
  (test-equal -1 (let - ((n (- 1))) n))
  (test-equal 'ok (let ((=> #f)) (cond (#t => 'ok))))
  (test-equal 2 (let ((else #f)) (cond (else 1) (#t 2))))
  (test-equal '(1 2) (let ((define list)) (define 1 2)))
  (test-equal '((unquote x)) (let ((unquote 1)) `(,x)))
  (test-equal '(1 2 3) (let ((cons 0) (list 0) (append 0) (b '(2))) `(1 ,@b ,3)))
  (test-equal 'two (let ((eqv? 0) (memv 0)) (case 2 ((2) 'two)))))

(test-group "scopes of macros"
  (test-equal 1 (let ((x 1)) (let-syntax () (define x 2) x) x))
  (test-equal '(1 2)
    (let ((f (lambda (x) (+ x 1))))
      (let-syntax ((f (syntax-rules () ((_ x) x))) (g (syntax-rules () ((_ x) (f x)))))
        (list (f 1) (g 1)))))
  (test-equal '(1 1)
    (letrec-syntax ((f (syntax-rules () ((_ x) x))) (g (syntax-rules () ((_ x) (f x)))))
      (list (f 1) (g 1))))
  (test-equal 42
    (let ()
      (define-syntax early (syntax-rules () ((_) (late))))
      (define (use) (early))
      (define (late) 42)
      (use)))
  (test-equal 1
    (let ((x 1))
      (let-syntax ((outer (syntax-rules ()
                            ((_ y) (let-syntax ((inner (syntax-rules () ((_) (let ((x 2)) y)))))
                                     (inner))))))
        (outer x))))
  (test-equal 'different
    (let-syntax ((m (syntax-rules ()
                      ((_ name) (let-syntax ((n (syntax-rules (k) ((_ name) 'different) ((_ y) 'same))))
                                  (n z))))))
      (m k)))
  (test-equal '(literal other)
    (let ((in 1))
      (define-syntax m (syntax-rules (in) ((_ in) 'literal) ((_ x) 'other)))
      (list (m in) (let ((in 2)) (m in)))))
  (test-equal 3 (let () (define-syntax m (syntax-rules () ((_) 1))) (let () (define (m) 3) (m))))
  (test-equal 'outer
    (let ((x 'outer))
      (define-syntax define-getter
        (syntax-rules () ((_ name) (define-syntax name (syntax-rules () ((_) x))))))
      (let ((x 'inner)) (define-getter get) (get)))))

(define-syntax define-sequencer
  (syntax-rules ()
    ((_ name) (define-syntax name (syntax-rules () ((_ e (... ...)) (list e (... ...))))))))
(define-sequencer sequence)

(define-syntax define-counter
  (syntax-rules ()
    ((_ next) (begin (define (next) (bump!) count)
                     (define (bump!) (set! count (+ count 1)))
                     (define count 0)))))
(define-counter next-a)
(define-counter next-b)

(define-syntax define-tuple
  (syntax-rules ()
    ((_ make () (field getter) ...) (define-record-type tuple (make field ...) tuple? (field getter) ...))
    ((_ make (getter more ...) done ...) (define-tuple make (more ...) done ... (field getter)))))
(define-tuple make-couple (left right))

(test-group "macros that define"
  (test-equal '(1 2) (sequence 1 2))
  (test-equal '(1 2 1) (let* ((a (next-a)) (b (next-a))) (list a b (next-b))))
  (test-equal '(1 2) (let ((c (make-couple 1 2))) (list (left c) (right c)))))

(define-syntax rewrite
  (syntax-rules ()
    ((_ literals pattern template argument ...)
     (let-syntax ((m (syntax-rules literals (pattern 'template) ((_ . other) 'no-match))))
       (m argument ...)))))

(test-group "a variable at two depths of ellipsis goes with the nearest ones"
  (test-equal '((x ((x 1) (y 2))) (y ((x 1) (y 2))))
    (rewrite () (_ (a b) ...) ((a ((a b) ...)) ...) (x 1) (y 2)))
  (test-equal '((x 1 (1 x) (2 y)) (y 2 (1 x) (2 y)))
    (rewrite () (_ (a b) ...) ((a b (b a) ...) ...) (x 1) (y 2)))
  (test-equal '((x (x 1) (y 2)) (y (x 1) (y 2)))
    (rewrite () (_ (a ...) (b ...)) ((a (a b) ...) ...) (x y) (1 2)))
  (test-equal '(((1 2) (1 2) (3)) ((3) (1 2) (3)))
    (rewrite () (_ (a ...) ...) (((a ...) (a ...) ...) ...) (1 2) (3)))
  (test-equal '((x #(x 1 2) #(y)) (y #(x 1 2) #(y)))
    (rewrite () (_ (a b ...) ...) ((a #(a b ...) ...) ...) (x 1 2) (y)))
  (test-equal '((1 (1 1 2) (2 1 2)) (2 (1 1 2) (2 1 2)))
    (rewrite () (_ a ...) ((a (a a ...) ...) ...) 1 2))
  (test-equal "unless it was matched beside a deeper variable" '((x (x 1) (x 2)) (y (y 3) (y 4)))
    (rewrite () (_ (a b ...) ...) ((a (a b) ...) ...) (x 1 2) (y 3 4)))
  (test-equal "or the lengths differ" '((x (x 1)) (y (y 1)))
    (rewrite () (_ (a ...) (b ...)) ((a (a b) ...) ...) (x y) (1))))

(test-group "ellipses"
  (test-equal '(1 2 3) (rewrite () (_ (a ...) ...) (a ... ...) (1 2) () (3)))
  (test-equal '((1 2) (1 3) (4 5)) (rewrite () (_ (a b ...) ...) ((a b) ... ...) (1 2 3) (4 5)))
  (test-equal '((1 x y) (2 x y)) (rewrite () (_ (a ...) (b ...)) ((a b ...) ...) (1 2) (x y)))
  (test-equal '((1 2) 3 4) (rewrite () (_ (a ... b . c)) ((a ...) b c) (1 2 3 . 4)))
  (test-equal '(() 5) (rewrite () (_ (a ... . c)) ((a ...) c) 5))
  (test-equal '#(3 1 2) (rewrite () (_ #(a ... b)) #(b a ...) #(1 2 3)))
  (test-equal 'no-match (rewrite () (_ a ... b c) 0 1))
  (test-equal '(1 ...) (rewrite () (_ a) (... (a ...)) 1))
  (test-equal '(1 ...) (rewrite (...) (_ a ...) (a ...) 1 ...))
  (test-equal 'no-match (rewrite (_) (m _) 0 1))
  (test-equal '_ (rewrite () (_ _ _) _ 1 2))
  (test-equal '(1 2 ...) (let-syntax ((m (syntax-rules ::: () ((_ a :::) '(a ::: ...))))) (m 1 2)))
  (test-error #t (run '(let-syntax ((m (syntax-rules () ((_ a ... b ...) 0)))) 0)))
  (test-error #t (run '(let-syntax ((m (syntax-rules () ((_ (... a)) 0)))) 0)))
  (test-error #t (run '(let-syntax ((m (syntax-rules (1) ((_) 0)))) 0))))

(define-values (first-value . other-values) (values 1 2 3))
(define-values () (values))
(define-values all-values (values 4 5))

(test-group "several values"
  (test-equal '(1 (2 3) (4 5)) (list first-value other-values all-values))
  (test-equal 3 (let () (define (sum) (+ a b)) (define-values (a b) (values 1 2)) (sum)))
  (test-equal '(2 1) (let ((a 1) (b 2)) (let-values (((a) b) ((b) a)) (list a b))))
  (test-equal '(2 2) (let ((a 1) (b 2)) (let*-values (((a) b) ((b) a)) (list a b))))
  (test-equal '(1 2) (call-with-values (lambda () (call/cc (lambda (k) (k 1 2)))) list))
  (test-equal '(1 2) (call-with-values (lambda () (guard (e (#f 0)) (values 1 2))) list))
  (test-equal '(1 2) (call-with-values (lambda () (parameterize () (values 1 2))) list))
  (test-equal '(1 2) (call-with-values (lambda () (run '(values 1 2))) list))
  (test-equal '(1 2)
    (call-with-values
        (lambda () (with-exception-handler (lambda (e) (values e 2)) (lambda () (raise-continuable 1))))
      list))
  (test-error #t (let-values (((a b) (values 1))) a)))

(test-group "records"
  (define (make-kind) (define-record-type kind (make) is?) (cons make is?))
  (test-assert (not ((cdr (make-kind)) ((car (make-kind))))))
  (test-equal 1 (let () (define-record-type a (make a) a? (a get)) (get (make 1))))
  (test-equal 1 (let () (define-record-type t (make x) t? (x x)) (x (make 1))))
  (test-equal '(#f #f #f)
    (let () (define-record-type t (make) t?) (list (vector? (make)) (pair? (make)) (procedure? (make))))))

(test-group "conditionals and loops"
  (test-equal 6 (case 3 ((3) => (lambda (x) (* x 2)))))
  (test-equal 3 (case 3 (() 0) (else => values)))
  (test-equal 'big (case (expt 10 30) ((1000000000000000000000000000000) 'big)))
  (test-equal 'no (case 2.0 ((2) 'yes) (else 'no)))
  (test-equal '(2 1 0) (do ((i 0 (+ i 1)) (seen '())) ((= i 3) seen) (set! seen (cons i seen))))
  (test-equal 2 (let* ((x 1) (x (+ x 1))) x))
  (test-equal 'b (cond-expand ((library (no such)) 'a) ((and r7rs (not (or)) (library (scheme base))) 'b))))

(test-group "nested quasiquotation"
  (test-equal '(a `(b ,(c 3))) `(a `(b ,(c ,(+ 1 2)))))
  (test-equal '(1 `(unquote 2 3)) `(1 `,,@(list 2 3)))
  (test-equal '(1 . 2) `(1 ,@'() . ,(+ 1 1))))

(test-group "guard"
  (test-equal 42 (guard (e ((assq 'a e) => cdr)) (raise '((a . 42)))))
  (test-equal '(b . 1) (guard (e ((assq 'a e)) ((assq 'b e))) (raise '((b . 1)))))
  (test-equal 11
    (with-exception-handler (lambda (e) 10) (lambda () (guard (e (#f 0)) (+ 1 (raise-continuable 0))))))
  (test-equal 2 (guard (e (#t e)) (guard (e ((raise 2) 0)) (raise 1))))
  (test-equal 2 (guard (e (#t e)) (dynamic-wind list (lambda () (raise 1)) (lambda () (raise 2)))))
  (test-equal '(outer inner)
    (let ((p (make-parameter 'outer)))
      (guard (e (#t (list (p) e))) (parameterize ((p 'inner)) (raise (p)))))))

(test-group "a promise keeps its first value, and the parameters of its first force"
  (define p (make-parameter 1))
  (define promise (delay (p)))
  (test-equal 2 (parameterize ((p 2)) (force promise)))
  (test-equal 2 (force promise))
  (test-assert (promise? (force (delay (delay 1))))))

(test-end "syntax")
