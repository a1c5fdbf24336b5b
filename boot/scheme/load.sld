;; The loop is in Scheme so that a continuation holds the rest of the file, and what follows `load`.
(define-library (scheme load)
  (import (midden core) (midden core dynamic))
  (export load)
  (begin
    (define deepest-nesting 1000)
    (define nesting (make-parameter 0))

    (define (run-forms forms positions environment)
      (unless (null? forms)
        (let ((run (%compile-first forms positions environment)))
          (if (null? (cdr forms))
              (run)
              (begin (run)
                     (run-forms (cdr forms) positions environment))))))

    (define (load-file file . environment)
      (when (= (nesting) deepest-nesting)
        (error "load: files seem to load each other forever:" file))
      (let-values (((forms positions environment) (apply %read-forms file environment)))
        (parameterize ((nesting (+ (nesting) 1)))
          (run-forms forms positions environment))))

    (define load
      (case-lambda
        ((file) (load-file file))
        ((file environment) (load-file file environment))))))
