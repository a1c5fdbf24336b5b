;; Macros that are procedures. `gensym` is a primitive.
(define-library (midden syntax)
  (import (scheme base) (midden core cycles)
          (only (midden core) er-macro-transformer %strip-aliases))
  (export er-macro-transformer define-macro)
  (begin
    ;; Replaces each symbol. Parts that do not change are kept, and with them their source places.
    (define (map-symbols replace form)
      (cond ((symbol? form) (replace form))
            ((pair? form)
             (let* ((head (map-symbols replace (car form)))
                    (tail (map-symbols replace (cdr form))))
               (if (and (eq? head (car form)) (eq? tail (cdr form))) form (cons head tail))))
            ((vector? form)
             (let* ((old (vector->list form))
                    (new (map-symbols replace old)))
               (if (eq? old new) form (list->vector new))))
            (else form)))

    ;; Pairs each name in the form with the identifier that has it, or with #f if several do.
    (define (identifiers-by-name form)
      (let ((entries '()))
        (define (note! identifier)
          (let* ((name (%strip-aliases identifier))
                 (entry (assq name entries)))
            (cond ((not entry) (set! entries (cons (cons name identifier) entries)))
                  ((not (eq? (cdr entry) identifier)) (set-cdr! entry #f)))
            identifier))
        (map-symbols note! form)
        entries))

    ;; A hygienic macro may have renamed parts of the form, but the procedure compares them with
    ;; plain symbols such as 'else. So it sees plain names, which are renamed again in its result.
    ;; Identifiers that share a name stay as they are, to keep them apart.
    (define (expand-with-plain-names procedure form)
      (let ((entries (identifiers-by-name (cdr form))))
        (define (renamed name)
          (cond ((assq name entries) => cdr)
                (else #f)))
        (define (plain identifier)
          (let ((name (%strip-aliases identifier)))
            (if (renamed name) name identifier)))
        (let ((result (procedure (map-symbols plain form))))
          (if (cyclic? result)
              result
              (map-symbols (lambda (name) (or (renamed name) name)) result)))))

    (define (matches? parameters operands)
      (cond ((pair? parameters)
             (and (pair? operands)
                  (matches? (car parameters) (car operands))
                  (matches? (cdr parameters) (cdr operands))))
            ((null? parameters) (null? operands))
            (else #t)))

    (define (unhygienic usage procedure)
      (lambda (form rename compare)
        (cond ((not (matches? (cdr usage) (cdr form)))
               (list (rename 'syntax-error) "the macro's parameters do not match its use:"
                     usage form))
              ((or (eq? (cdr form) (%strip-aliases (cdr form))) (cyclic? form)) (procedure form))
              (else (expand-with-plain-names procedure form)))))

    (define-syntax destructure
      (syntax-rules ()
        ((_ () operands body) body)
        ((_ (first . rest) operands body)
         (let ((pair operands))
           (destructure first (car pair) (destructure rest (cdr pair) body))))
        ((_ variable operands body) (let ((variable operands)) body))))

    (define (applying procedure)
      (unless (procedure? procedure)
        (error "define-macro: expected a procedure, got" procedure))
      (lambda (form) (apply procedure (cdr form))))

    ;;> (define-macro (name . parameters) body ...) defines an unhygienic macro, whose body computes
    ;;>   the expansion.
    (define-syntax define-macro
      (syntax-rules ()
        ((_ (keyword . parameters) first rest ...)
         (define-syntax keyword
           (er-macro-transformer
            (unhygienic '(keyword . parameters)
                        (lambda (form)
                          (destructure parameters (cdr form) (let () first rest ...)))))))
        ((_ keyword procedure)
         (define-syntax keyword
           (er-macro-transformer (unhygienic '(keyword . operands) (applying procedure)))))))))
