;; Weak hash tables and guardians. The procedures on weak boxes are primitives.
(define-library (midden weak)
  (import (midden core) (midden core tables))
  (export make-weak-hash-table make-guardian)
  (begin
    (define (make-weak-hash-table . options)
      (new-table 'make-weak-hash-table #t options))

    (define (make-guardian)
      (define queue (%make-guardian-queue))
      (define guardian
        (case-lambda
          (() (%next-guarded! queue))
          ((object) (%guard! queue object object))
          ((object representative) (%guard! queue object representative))))
      guardian)))
