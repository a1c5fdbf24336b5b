(define-library (scheme process-context)
  (import (midden core) (midden core dynamic))
  (export exit)
  (begin
    ;;> (exit [status]) leaves all dynamic extents, and ends the program.
    (define exit
      (case-lambda
        (() (travel '() emergency-exit))
        ((status) (travel '() emergency-exit status))))))
