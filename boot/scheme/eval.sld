(define-library (scheme eval)
  (import (midden core))
  (export eval)
  (begin
    ;;> (eval form [environment]) evaluates form, by default in the interaction environment.
    (define eval
      (case-lambda
        ((form) ((%compile form)))
        ((form environment) ((%compile form environment)))))))
