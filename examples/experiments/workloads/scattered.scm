;; scattered.scm SURVIVORS COLLECTIONS: the worst case of mark-split. Every survivor splits an
;; interval, and in random order. The heap must hold all that is allocated.
(import (scheme base) (scheme process-context) (srfi 27) (midden gc))
(include "common.inc")

(define-values (survivors collections) (apply values arguments))

(define gap #f)

(define (make-scattered-list)
  (let ((pairs (make-vector survivors #f)) (gap-bytes (gc-option 'split-threshold)))
    (do ((i 0 (+ i 1))) ((= i survivors))
      (vector-set! pairs i (list i))
      (set! gap (make-bytevector gap-bytes)))
    (shuffle! pairs)
    (do ((i 1 (+ i 1))) ((= i survivors))
      (set-cdr! (vector-ref pairs (- i 1)) (vector-ref pairs i)))
    (let ((head (vector-ref pairs 0)))
      (vector-fill! pairs #f)
      head)))

(define alive (make-scattered-list))

(do ((count 0 (+ count 1))) ((= count collections))
  (gc-collect))

(unless (= (length alive) survivors)
  (error "the list is damaged"))
