;; Basic hash tables. The hash functions, and what needs no hashing, are primitives.
(define-library (srfi 69)
  (import (midden core) (midden core tables))
  (export make-hash-table alist->hash-table hash-table-ref hash-table-ref/default hash-table-set!
          hash-table-delete! hash-table-exists? hash-table-update! hash-table-update!/default
          hash-table-walk hash-table-fold hash-table-merge!)
  (begin
    (define absent (list 'absent))

    ;;> (make-hash-table [same? [hash]]) makes an empty table; keys are compared with equal? by
    ;;>   default.
    (define (make-hash-table . options)
      (new-table 'make-hash-table #f options))

    ;;> (alist->hash-table alist [same? [hash]]) makes a table of the entries; the first of equal
    ;;>   keys wins.
    (define (alist->hash-table alist . options)
      (unless (list? alist) (%wrong-type 'alist->hash-table "a list" alist))
      (do ((table (new-table 'alist->hash-table #f options))
           (rest alist (cdr rest)))
          ((null? rest) table)
        (unless (pair? (car rest)) (%wrong-type 'alist->hash-table "a pair" (car rest)))
        (let ((key (caar rest)) (item (cdar rest)))
          (when (eq? absent (operate %hash-table-ref 'alist->hash-table table key absent))
            (hash-table-set! table key item)))))

    ;;> (hash-table-ref/default table key default) returns the value of key, or default.
    (define (hash-table-ref/default table key default)
      (operate %hash-table-ref 'hash-table-ref/default table key default))

    ;;> (hash-table-set! table key value) gives key that value.
    (define (hash-table-set! table key item)
      (operate %hash-table-set! 'hash-table-set! table key item))

    ;;> (hash-table-delete! table key) removes the entry of key, if there is one.
    (define (hash-table-delete! table key)
      (operate %hash-table-delete! 'hash-table-delete! table key #f))

    ;;> (hash-table-exists? table key) says whether key has a value.
    (define (hash-table-exists? table key)
      (not (eq? absent (operate %hash-table-ref 'hash-table-exists? table key absent))))

    (define (ref-or-raise who table key)
      (let ((item (operate %hash-table-ref who table key absent)))
        (if (eq? item absent)
            (error (string-append (symbol->string who) ": the table has no key") key)
            item)))

    (define (ref-or-call who table key thunk)
      (unless (procedure? thunk) (%wrong-type who "a procedure" thunk))
      (let ((item (operate %hash-table-ref who table key absent)))
        (if (eq? item absent) (thunk) item)))

    ;;> (hash-table-ref table key [thunk]) returns the value of key; without one it calls thunk, or
    ;;>   raises an error.
    (define hash-table-ref
      (case-lambda
        ((table key) (ref-or-raise 'hash-table-ref table key))
        ((table key thunk) (ref-or-call 'hash-table-ref table key thunk))))

    ;; The key is looked up again to store the value, since update may have changed the table.
    (define-syntax store-updated!
      (syntax-rules ()
        ((_ who table key update old)
         (begin
           (unless (procedure? update) (%wrong-type who "a procedure" update))
           (let ((new (update old)))
             (operate %hash-table-set! who table key new))))))

    ;;> (hash-table-update! table key update [thunk]) replaces the value of key, or else that of
    ;;>   thunk, by what update makes of it.
    (define hash-table-update!
      (case-lambda
        ((table key update)
         (store-updated! 'hash-table-update! table key update
                         (ref-or-raise 'hash-table-update! table key)))
        ((table key update thunk)
         (store-updated! 'hash-table-update! table key update
                         (ref-or-call 'hash-table-update! table key thunk)))))

    ;;> (hash-table-update!/default table key update default) replaces the value of key, or else
    ;;>   default, by what update makes of it.
    (define (hash-table-update!/default table key update default)
      (store-updated! 'hash-table-update!/default table key update
                      (operate %hash-table-ref 'hash-table-update!/default table key default)))

    ;; A walk sees the table as it was at the start, whatever the procedure does to it.
    (define (start-walk who table procedure)
      (unless (hash-table? table) (%wrong-type who "a hash table" table))
      (unless (procedure? procedure) (%wrong-type who "a procedure" procedure))
      (%start-walk table))

    ;;> (hash-table-walk table visit) calls visit with each key and its value.
    (define (hash-table-walk table visit)
      (let ((walk (start-walk 'hash-table-walk table visit)) (entry (cons #f #f)))
        (do ((place (%walk-on! walk 0 entry) (%walk-on! walk place entry)))
            ((eq? place 0))
          (visit (car entry) (cdr entry)))))

    ;;> (hash-table-fold table combine initial) calls (combine key value result) for each entry,
    ;;>   starting from initial.
    (define (hash-table-fold table combine initial)
      (let ((walk (start-walk 'hash-table-fold table combine)) (entry (cons #f #f)))
        (let fold ((after 0) (result initial))
          (let ((place (%walk-on! walk after entry)))
            (if (eq? place 0)
                result
                (fold place (combine (car entry) (cdr entry) result)))))))

    ;;> (hash-table-merge! table other) adds the entries of other to table, and returns table.
    (define (hash-table-merge! table other)
      (unless (hash-table? table) (%wrong-type 'hash-table-merge! "a hash table" table))
      (unless (hash-table? other) (%wrong-type 'hash-table-merge! "a hash table" other))
      (hash-table-walk other
                       (lambda (key item)
                         (operate %hash-table-set! 'hash-table-merge! table key item)))
      table)))
