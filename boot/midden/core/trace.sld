;; The wrapper behind the REPL's ,trace.
(define-library (midden core trace)
  (import (midden core) (midden core dynamic))
  (export traced)
  (begin
    (define depth (make-parameter 0))
    (define deepest-drawn 16)

    (define (margin level)
      (cond ((> level deepest-drawn) (string-append "[" (number->string level) "] "))
            ((= level 0) "")
            (else (string-append "| " (margin (- level 1))))))

    (define (traced name procedure port)
      (lambda arguments
        (%write-short-line (margin (depth)) (cons name arguments) port)
        (let-values ((results (parameterize ((depth (+ (depth) 1))) (apply procedure arguments))))
          (%write-short-line (string-append (margin (depth)) "=> ")
                             (if (= (length results) 1) (car results) (cons 'values results))
                             port)
          (apply values results))))))
