;; R7RS 6.1, 6.3 and 6.5: eq?, eqv?, equal?, booleans and symbols.
(import (scheme base) (srfi 64))

(define-record-type point (make-point x) point? (x point-x))

(define (sameness a b) (list (eq? a b) (eqv? a b) (equal? a b)))

(define (ring . items)
  (let ((pairs (list-copy items)))
    (set-cdr! (list-tail pairs (- (length pairs) 1)) pairs)
    pairs))

(test-begin "equivalence")

(test-group "every object is the same as itself"
  (for-each (lambda (x) (test-equal '(#t #t #t) (sameness x x)))
            (list #t #f '() 'a car (list 1) (vector) (string #\a) (bytevector 1) (make-point 1))))

(test-group "numbers and characters are eqv? by value"
  (for-each (lambda (text) (test-assert text (eqv? (string->number text) (string->number text))))
            '("1" "1.5" "1e300" "-0.0" "123456789012345678901234567890" "1/3" "1+2i" "1e300+1.5i"
              "1/123456789012345678901234567890"))
  (test-assert (eqv? #\x3bb (integer->char 955))))

(test-group "these differ in every way"
  (for-each (lambda (a b) (test-equal '(#f #f #f) (sameness a b)))
            (list 1 0.0 1/2 1+2i 1e300 (expt 2 70) #\a 'a '() "a" "a" '(1) '#(1) '#(1) '(1 2)
                  (bytevector 1) (bytevector 1) (make-point 1) car)
            (list 1.0 -0.0 0.5 1.0+2.0i -1e300 (- (expt 2 70)) #\A 'A #f "A" "ab" '#(1) '#(1 2)
                  '#(1.0) '(1 . 2) (bytevector 2) (bytevector 1 0) (make-point 1) cdr)))

(test-group "only equal? looks inside"
  (for-each (lambda (make) (test-equal '(#f #f #t) (sameness (make) (make))))
            (list (lambda () (cons 1 2))
                  (lambda () (string #\a #\x3bb))
                  (lambda () (bytevector 1 2))
                  (lambda () (vector (list (expt 7 50) (string #\b)) (vector) (/ 1 3)))))
  (test-assert (not (equal? '#((1) (2) 3) '#((1) (2) 4))))
  (test-assert (not (equal? '((1) (2) 3) '((1) (2) 4)))))

(test-group "equal? ends on cycles"
  (define (self-containing tag) (let ((v (vector #f tag))) (vector-set! v 0 v) v))
  (test-assert (equal? (ring 1 2) (ring 1 2 1 2)))
  (test-assert (not (equal? (ring 1 2) (ring 1 2 1))))
  (test-assert (equal? (self-containing 'a) (self-containing 'a)))
  (test-assert (not (equal? (self-containing 'a) (self-containing 'b))))
  (test-equal 1 (length (member (ring 1) (list (ring 2) (ring 1 1)))))
  (test-equal 'found (cdr (assoc (ring 1) (list (cons (ring 1 1) 'found))))))

(test-group "booleans"
  (test-equal '(#t #f #f #f #f) (map not '(#f #t 0 () nil)))
  (test-equal '(#t #t #f #f) (map boolean? '(#false #true 0 ())))
  (test-equal '(#t #t #f) (list (boolean=? #f #f) (boolean=? #t #t #t) (boolean=? #t #t #f)))
  (test-error (boolean=? #t 1)))

(test-group "symbols and procedures"
  (test-equal '(#t #t #f #f #f) (map symbol? '(a nil "a" () #f)))
  (test-equal '(#t #f) (list (symbol=? 'a 'a (string->symbol "a")) (symbol=? 'a 'a 'b)))
  (test-equal "Mixed case" (symbol->string (string->symbol "Mixed case")))
  (test-error (symbol=? 'a "a"))
  (test-equal '(#t #t #t #f)
              (map procedure? (list car (lambda () 1) (call/cc (lambda (k) k)) 'car))))

(test-end "equivalence")
