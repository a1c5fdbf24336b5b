(import (scheme base) (scheme lazy) (srfi 64) (midden gc))

(test-begin "control")

(define (trail-of procedure)
  (let ((trail '()))
    (procedure (lambda (mark) (set! trail (cons mark trail))))
    (reverse trail)))

(test-group "a continuation leaves and enters extents in order"
  (test-equal '(in-a in-b out-b out-a in-c out-c in-a in-b out-b out-a)
    (trail-of
     (lambda (note)
       (define (within in out thunk) (dynamic-wind (lambda () (note in)) thunk (lambda () (note out))))
       (let ((again (within 'in-a 'out-a
                            (lambda () (within 'in-b 'out-b (lambda () (call/cc values)))))))
         (when again (within 'in-c 'out-c (lambda () (again #f)))))))))

(test-group "deep recursion moves frames to the heap and back"
  (define (count-up n) (if (= n 0) 0 (+ 1 (count-up (- n 1)))))
  (define saved #f)
  (define (descend n) (if (= n 0) (call/cc (lambda (k) (set! saved k) 0)) (+ 1 (descend (- n 1)))))
  (test-equal 300000 (count-up 300000))
  (let ((total (descend 100000)))
    (when (< total 100002) (saved (- total 99999)))
    (test-equal 100002 total)))

(test-group "handlers"
  (test-equal 43 (with-exception-handler (lambda (e) (+ e 1)) (lambda () (raise-continuable 42))))
  (test-equal '(outer (inner 1))
    (with-exception-handler
     (lambda (e) (list 'outer e))
     (lambda () (with-exception-handler (lambda (e) (raise-continuable (list 'inner e)))
                                        (lambda () (raise-continuable 1))))))
  (test-assert (guard (e (#t (error-object? e)))
                 (with-exception-handler (lambda (e) 'ignored) (lambda () (raise 1)))))
  (test-equal '("car: expected a pair, got" 5)
    (guard (e (#t (cons (error-object-message e) (error-object-irritants e)))) (car 5)))
  (test-equal 2 (guard (e ((assq 'b e) => cdr)) (raise '((a . 1) (b . 2))))))

(test-group "parameters"
  (define width (make-parameter 1 (lambda (n) (* n 10))))
  (test-equal '(10 20 10) (list (width) (parameterize ((width 2)) (width)) (width)))
  (test-equal 10 (guard (e (#t (width))) (parameterize ((width 3)) (raise 'out))))
  (test-error (parameterize ((car 1)) 'no)))

(test-group "promises"
  (define runs 0)
  (define once (delay (begin (set! runs (+ runs 1)) runs)))
  (define (chain n) (if (= n 0) (delay 'end) (delay-force (chain (- n 1)))))
  (test-equal '(1 1 1) (list (force (delay-force once)) (force once) runs))
  (test-eq 'end (force (chain 100000)))
  (test-eq once (make-promise once))
  (test-eq once (force (delay once))))

(test-group "a variable that is no longer needed keeps nothing alive"
  (include "support/garbage.inc")
  (define (used) (free-all-garbage) (cdr (assq 'used-bytes (gc-stats))))
  (define (from n) (delay (cons n (from (+ n 1)))))
  (define (walk stream n) (if (= n 0) (used) (walk (cdr (force stream)) (- n 1))))
  (let* ((before (used))
         (head (from 0))
         (during (walk head 200000)))
    (test-assert (< (- during before) 500000))))

(test-end)
