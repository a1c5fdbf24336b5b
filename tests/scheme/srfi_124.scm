;; SRFI 124: an ephemeron breaks when only ephemerons' data lead to its key.
;; run-once: it goes through the collectors itself
(import (scheme base) (srfi 64) (srfi 124) (midden gc))

(include "support/garbage.inc")

(define (state e) (list (ephemeron-broken? e) (ephemeron-key e) (ephemeron-datum e)))

;; Each datum is the key of the next; the last is first in the list.
(define (chain key length)
  (let extend ((key key) (n length) (links '()))
    (if (zero? n)
        links
        (let ((next (list n)))
          (extend next (- n 1) (cons (make-ephemeron key next) links))))))

(define (check from to)
  (gc-set-algorithm from)
  (let* ((holder (vector (list 'key)))
         (links (chain (vector-ref holder 0) 50))
         (own (let ((key (list 1))) (make-ephemeron key (list key)))))
    (gc-set-algorithm to)
    (free-all-garbage)
    (test-equal '(#t #f #f) (state own))
    ;; Not test-equal, whose runner would hold on to the key as the latest result.
    (test-assert (equal? '(#f (2) (1)) (state (car links))))
    (vector-set! holder 0 #f)
    (free-all-garbage)
    (test-equal (make-list 50 #t) (map ephemeron-broken? links))))

(test-begin "srfi 124")
(test-equal '(#t #f) (map ephemeron? (list (make-ephemeron 1 2) (cons 1 2))))
(test-error (ephemeron-key 1))
(test-equal '(#f #f (1)) (let ((e (make-ephemeron #f (list 1)))) (free-all-garbage) (state e)))
(test-equal #f (let* ((key (list 1)) (e (make-ephemeron key 2)))
                 (free-all-garbage)
                 (let ((broken? (ephemeron-broken? e))) (reference-barrier key) broken?)))
(for-each (lambda (from) (for-each (lambda (to) (check from to)) (gc-algorithms))) (gc-algorithms))
(test-end)
