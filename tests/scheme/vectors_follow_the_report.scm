;; R7RS 6.8: vectors.
(import (scheme base) (srfi 64))

(define (after change!)
  (let ((v (vector 0 1 2 3 4)))
    (change! v)
    v))

(test-begin "vectors")

(test-group "making and indexing"
  (test-equal '(#t #t #f #f) (map vector? (list #() (vector 1) '(1) (bytevector 1))))
  (test-equal '(#() #(x x)) (list (make-vector 0 'x) (make-vector 2 'x)))
  (test-equal '(0 3) (map vector-length (list (vector) (make-vector 3))))
  (test-equal 'c (vector-ref #(a b c) 2))
  (test-equal #(0 1 2 3 x) (after (lambda (v) (vector-set! v 4 'x))))
  (for-each (lambda (index)
              (test-error (vector-ref #(a b c) index))
              (test-error (vector-set! (vector 1 2 3) index 0)))
            (list -1 3 1.0 1/2 (expt 2 64) 'first))
  (test-error (vector-length '(1)))
  (test-error (make-vector -1))
  (test-error (make-vector (expt 10 13))))

(test-group "conversion"
  (test-equal '((a b c) (b c) (b) ())
              (list (vector->list #(a b c)) (vector->list #(a b c) 1)
                    (vector->list #(a b c) 1 2) (vector->list #(a b c) 3)))
  (test-equal '(#() #(1 (2))) (map list->vector '(() (1 (2)))))
  (test-error (vector->list #(a b c) 2 1))
  (test-error (vector->list #(a b c) 0 4)))

(test-group "copies are new"
  (test-equal '(#(a b c) #(c) #(a b) #())
              (list (vector-copy #(a b c)) (vector-copy #(a b c) 2)
                    (vector-copy #(a b c) 0 2) (vector-copy #(a b c) 3 3)))
  (test-equal '(#() #(a b c)) (list (vector-append) (vector-append #(a) #() #(b c))))
  (test-equal #(0 1 2 3 4) (after (lambda (v) (vector-set! (vector-copy v) 0 'x))))
  (test-equal #(0 1 2 3 4) (after (lambda (v) (vector-set! (vector-append v) 0 'x))))
  (test-error (vector-copy #(a) 2))
  (test-error (vector-append #(a) '(b))))

(test-group "changing a range"
  (test-equal #(0 a b 3 4) (after (lambda (v) (vector-copy! v 1 #(a b)))))
  (test-equal #(0 1 2 3 b) (after (lambda (v) (vector-copy! v 4 #(a b) 1))))
  (test-equal #(0 1 2 3 4) (after (lambda (v) (vector-copy! v 5 #()))))
  (test-equal #(0 0 1 2 4) (after (lambda (v) (vector-copy! v 1 v 0 3))))
  (test-equal #(2 3 4 3 4) (after (lambda (v) (vector-copy! v 0 v 2))))
  (test-equal #(x x x x x) (after (lambda (v) (vector-fill! v 'x))))
  (test-equal #(0 1 2 x x) (after (lambda (v) (vector-fill! v 'x 3))))
  (test-equal #(0 x 2 3 4) (after (lambda (v) (vector-fill! v 'x 1 2))))
  (test-equal #(0 1 2 3 4) (after (lambda (v) (test-error (vector-copy! v 4 #(a b))))))
  (test-error (vector-fill! (vector 1) 'x 0 2)))

(test-end "vectors")
