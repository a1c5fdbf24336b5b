;; SRFI 8: binding to multiple values.
(define-library (srfi 8)
  (import (midden core))
  (export receive)
  (begin
    ;;> (receive parameters expression body ...) runs body with the values of expression bound as by
    ;;>   lambda.
    (define-syntax receive
      (syntax-rules ()
        ((_ formals expression body more ...)
         (let-values ((formals expression)) body more ...))))))
