(define-library (scheme eval)
  (import (midden core))
  (export eval)
  (begin
    (define eval
      (case-lambda
        ((form) ((%compile form)))
        ((form environment) ((%compile form environment)))))))
