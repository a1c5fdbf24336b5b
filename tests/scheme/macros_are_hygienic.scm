(import (scheme base) (scheme eval) (srfi 64))

(test-begin "macros")

(define (evaluate form) (eval form (environment '(scheme base))))

(define-syntax swap!
  (syntax-rules () ((_ a b) (let ((saved a)) (set! a b) (set! b saved)))))

(define-syntax define-counter
  (syntax-rules ()
    ((_ name) (begin (define (name) (step!) count)
                     (define (step!) (set! count (+ count 1)))
                     (define count 0)))))

(define count 'mine)
(define-counter left)
(define-counter right)

(test-group "introduced names stay apart"
  (test-equal '(2 1) (let ((saved 1) (other 2)) (swap! saved other) (list saved other)))
  (test-equal '(1 2 1 mine) (let* ((a (left)) (b (left)) (c (right))) (list a b c count)))
  (test-eq 'outer (let ((x 'outer))
                    (let-syntax ((get (syntax-rules () ((_) x))))
                      (let ((x 'inner)) (get))))))

(test-group "patterns"
  (define-syntax last-of (syntax-rules () ((_ a ... z) 'z)))
  (define-syntax tail-of (syntax-rules () ((_ a ... . z) 'z)))
  (define-syntax spread (syntax-rules () ((_ #(a b ...) ...) '((a b) ... ...))))
  (define-syntax each-with-all (syntax-rules () ((_ a ...) '((a a ...) ...))))
  (define-syntax dots (syntax-rules ::: () ((_ a :::) '(a ::: ...))))
  (define-syntax escaped (syntax-rules () ((_ a) '(a (... ...)))))
  (test-eq 'c (last-of a b c))
  (test-equal 3 (tail-of 1 2 . 3))
  (test-equal '((1 2) (1 3) (4 5)) (spread #(1 2 3) #(4 5)))
  (test-equal '((1 1 2) (2 1 2)) (each-with-all 1 2))
  (test-equal '(1 2 ...) (dots 1 2))
  (test-equal '(1 ...) (escaped 1)))

(test-group "quasiquote"
  (test-equal '(1 2 3 . 4) `(1 ,@(list 2 3) . ,(+ 2 2)))
  (test-equal #(1 2 3) `#(1 ,@(list 2 3)))
  (test-equal '(a `(b ,(c 3))) `(a `(b ,(c ,(+ 1 2))))))

(test-group "bad syntax is an error"
  (for-each (lambda (form) (test-error (evaluate form)))
            '((if) (let ((a)) a) (lambda (a a) a) (set! car 1) (let loop) (cond (else 1) (2)) ()
              (+ 1 (define a 2)) (f . 1) if `,@a (do ((i 0)) ()) (define-record-type t)
              (let-syntax ((m (syntax-rules () ((_ a ...) a)))) (m 1))
              (let-syntax ((m (syntax-rules () ((_ a) 1)))) (m)))))

(test-end)
