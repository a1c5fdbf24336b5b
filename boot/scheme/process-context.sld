(define-library (scheme process-context)
  (import (midden core) (midden core dynamic))
  (export exit)
  (begin
    (define exit
      (case-lambda
        (() (travel '() emergency-exit))
        ((status) (travel '() emergency-exit status))))))
