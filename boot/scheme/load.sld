;; The loop is in Scheme so that a continuation holds the rest of the file, and what follows `load`.
(define-library (scheme load)
  (import (midden core) (midden core dynamic))
  (export load)
  (begin
    (define deepest-nesting 1000)
    (define nesting (make-parameter 0))

    ;; As at the top level, a form that returns again is followed by the first one not yet run.
    (define (run-forms forms positions environment)
      (let next ((result (if #f #f)))
        (if (null? forms)
            (%unbundle result)
            (let ((run (%compile-first forms positions environment)))
              (set! forms (cdr forms))
              (next (%bundle (run)))))))

    (define (load-file file . environment)
      (when (= (nesting) deepest-nesting)
        (error "load: files seem to load each other forever:" file))
      (let-values (((forms positions environment) (apply %read-forms file environment)))
        (parameterize ((nesting (+ (nesting) 1)))
          (run-forms forms positions environment))))

    ;;> (load file [environment]) evaluates the forms of file, one after another.
    (define load
      (case-lambda
        ((file) (load-file file))
        ((file environment) (load-file file environment))))))
