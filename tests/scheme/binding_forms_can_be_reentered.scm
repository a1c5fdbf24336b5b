;; R7RS 4.2 and 7.3: what a binding form does when one of its inits returns again.
(import (scheme base) (scheme case-lambda) (srfi 8) (srfi 64))

;; The values of the form, when the (mark) in it returns three times.
(define-syntax thrice
  (syntax-rules ()
    ((_ mark form)
     (let ((again #f) (results '()))
       (define (mark) (call/cc (lambda (k) (set! again k) 0)))
       (let ((result form))
         (set! results (cons result results)))
       (if (< (length results) 3) (again 0) (reverse results))))))

(define-syntax bump!
  (syntax-rules () ((_ variable) (begin (set! variable (+ variable 1)) variable))))

(define (bump-first n ignored) (bump! n))

(test-begin "re-entering an init")

(test-group "a form that binds after all its inits makes new locations"
  (define-syntax fresh
    (syntax-rules () ((_ mark form ...) (begin (test-equal '(1 1 1) (thrice mark form)) ...))))
  (fresh mark
         (let ((n 0) (m (mark))) (bump! n))
         (let ((m (mark)) (n 0)) (bump! n))
         (let loop ((n 0) (m (mark))) (if (= n 0) (loop (bump! n) m) n))
         (let loop ((n 0) (m #f)) (if m (bump! n) (loop 0 (mark))))
         (let loop ((m (mark))) (set! loop (lambda (m) 'changed)) 1)
         (do ((n 0) (m (mark))) (#t (bump! n)))
         (do ((n 5 0) (m #f (mark))) (m (bump! n)))
         (let-values (((n) (values 0)) ((m) (mark))) (bump! n))
         (let-values (((a n) (values 0 0)) ((b) 0) (m (mark))) (bump! b) (* b (bump! n)))
         (let-values ((rest (values)) ((m) (mark))) (set! rest (cons m rest)) (length rest))
         (let*-values (((n m) (values 0 (mark)))) (bump! n))
         (receive (n m) (values 0 (mark)) (bump! n))
         (call-with-values (lambda () (values 0 (mark))) (lambda (n m) (bump! n)))
         ((lambda (n . m) (bump! n)) 0 (mark))
         ((case-lambda ((n m) (bump! n))) 0 (mark))
         (bump-first 0 (mark))))

(test-group "a form that binds in turn keeps the earlier locations"
  (test-equal '(1 2 3) (thrice mark (let* ((n 0) (m (mark))) (bump! n))))
  (test-equal '(1 2 3) (thrice mark (let*-values (((n) 0) ((m) (mark))) (bump! n))))
  (test-equal '(1 2 3) (thrice mark (letrec* ((n 0) (m (mark))) (bump! n)))))

(test-group "letrec assigns all its variables again, in the same locations"
  (test-equal '(1 1 1) (thrice mark (letrec ((n 0) (m (mark))) (bump! n))))
  (test-equal '(1 1 1) (thrice mark (letrec ((n (length '())) (m (mark))) (bump! n))))
  (test-equal '(1 1 1)
    (thrice mark (letrec ((f (lambda () 1)) (m (mark))) (let ((n (f))) (set! f list) n))))
  (test-equal '(1 2 3)
    (map (lambda (counter) (counter))
         (thrice mark (letrec ((m (mark)) (n 0)) (lambda () (bump! n)))))))

(test-end)
