;; What the benchmarks need of R7RS and Chez Scheme lacks. run.sh puts it in place of their `import`.
(import (rename (chezscheme) (define-record-type define-r6rs-record-type)))

;; A body, as the benchmark becomes, may not have definitions after expressions.
(define-syntax program
  (syntax-rules (define define-record-type define-syntax)
    ((_) (void))
    ((_ (define . parts) more ...) (program "definition" (define . parts) more ...))
    ((_ (define-syntax . parts) more ...) (program "definition" (define-syntax . parts) more ...))
    ((_ (define-record-type . parts) more ...)
     (program "definition" (define-record-type . parts) more ...))
    ((_ "definition" form more ...) (begin form (program more ...)))
    ((_ form more ...) (begin (define unused (begin form #f)) (program more ...)))))

;; The benchmarks' constructors all take every field, in order.
(define-syntax define-record-type
  (syntax-rules ()
    ((_ "fields" names ((field getter) more ...) (done ...))
     (define-record-type "fields" names (more ...) (done ... (immutable field getter))))
    ((_ "fields" names ((field getter setter) more ...) (done ...))
     (define-record-type "fields" names (more ...) (done ... (mutable field getter setter))))
    ((_ "fields" (name constructor predicate) () (field ...))
     (define-r6rs-record-type (name constructor predicate) (sealed #t) (fields field ...)))
    ((_ name (constructor argument ...) predicate field ...)
     (define-record-type "fields" (name constructor predicate) (field ...) ()))))

(define (write-string text . port) (apply display text port))
(define (string-map procedure text) (list->string (map procedure (string->list text))))
