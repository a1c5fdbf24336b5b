;; Weak hash tables and guardians. The procedures on weak boxes are primitives.
(define-library (midden weak)
  (import (midden core) (midden core tables))
  (export make-weak-hash-table make-guardian)
  (begin
    ;;> (make-weak-hash-table [same? [hash]]) makes a hash table that does not keep its keys alive.
    (define (make-weak-hash-table . options)
      (new-table 'make-weak-hash-table #t options))

    ;;> (make-guardian) makes a procedure that registers an object or, without an argument, returns
    ;;>   one that has died, or #f.
    (define (make-guardian)
      (define queue (%make-guardian-queue))
      (define guardian
        (case-lambda
          (() (%next-guarded! queue))
          ((object) (%guard! queue object object))
          ((object representative) (%guard! queue object representative))))
      guardian)))
