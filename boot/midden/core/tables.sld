;; What the libraries of hash tables share. lisp/primitives/hash_tables.c tells how the work is
;; divided between C and Scheme.
(define-library (midden core tables)
  (import (midden core))
  (export new-table operate)
  (begin
    (define (default-hash same?)
      (cond ((or (eq? same? eq?) (eq? same? eqv?)) hash-by-identity)
            ((eq? same? string=?) string-hash)
            ((eq? same? string-ci=?) string-ci-hash)
            (else hash)))

    ;; The numbers are those of enum key_kind.
    (define (key-kind same? hasher)
      (cond ((eq? same? string-ci=?) (if (eq? hasher string-ci-hash) 4 5))
            ((not (or (eq? hasher hash) (eq? hasher (default-hash same?)))) 5)
            ((eq? same? eq?) 0)
            ((eq? same? eqv?) 1)
            ((eq? same? equal?) 2)
            ((eq? same? string=?) 3)
            (else 5)))

    ;; The options are an equivalence, a hash function, and others that are ignored.
    (define (new-table who weak? options)
      (let* ((same? (if (pair? options) (car options) equal?))
             (hasher (if (and (pair? options) (pair? (cdr options)))
                         (cadr options)
                         (default-hash same?))))
        (unless (procedure? same?) (%wrong-type who "a procedure" same?))
        (unless (procedure? hasher) (%wrong-type who "a procedure" hasher))
        (%make-hash-table (key-kind same? hasher) weak? same? hasher)))

    ;; For hash functions that insist on a bound: a prime whose square is a fixnum.
    (define bound 536870909)

    (define (custom-hash who table key)
      (let* ((hasher (hash-table-hash-function table))
             (code (if (%hash-needs-bound? hasher) (hasher key bound) (hasher key))))
        (if (exact-integer? code)
            code
            (%wrong-type who "an exact integer from the hash function" code))))

    ;; The table's own key that is equivalent to this one; failing that, this one.
    (define (stored-key table key code)
      (let ((same? (hash-table-equivalence-function table)))
        (let search ((candidates (%hash-table-candidates table code)))
          (cond ((null? candidates) key)
                ((same? key (car candidates)) (car candidates))
                (else (search (cdr candidates)))))))

    (define (operate-on-custom primitive who table key operand)
      (let ((code (custom-hash who table key)))
        (primitive who table (stored-key table key code) operand code)))

    ;; Applies one of the three primitives on a key. The arguments are variables or constants.
    (define-syntax operate
      (syntax-rules ()
        ((_ primitive who table key operand)
         (let ((result (primitive who table key operand)))
           (if (and (eq? result table) (%hash-table-custom? table))
               (operate-on-custom primitive who table key operand)
               result)))))))
