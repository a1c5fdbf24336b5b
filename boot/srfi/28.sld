;; SRFI 28: basic format strings.
(define-library (srfi 28)
  (import (midden core) (only (midden core dynamic) expect))
  (export format)
  (begin
    ;; Writes what the letter after a tilde stands for, and returns the objects that remain.
    (define (follow-directive letter objects template port)
      (define (consume print)
        (when (null? objects)
          (error "format: too few arguments for" template))
        (print (car objects) port)
        (cdr objects))
      (case letter
        ((#\a #\A) (consume display))
        ((#\s #\S) (consume write))
        ((#\%) (newline port) objects)
        ((#\~) (write-char #\~ port) objects)
        (else (error (string-append "format: expected ~a, ~s, ~% or ~~, got ~"
                                    (string letter) " in")
                     template))))

    ;;> (format template obj ...) makes a string of template, where ~a displays an obj, ~s writes
    ;;>   one and ~% ends a line.
    (define (format template . objects)
      (expect format string? "a format string" template)
      (let ((port (open-output-string))
            (end (string-length template)))
        (let next ((index 0) (objects objects))
          (cond ((= index end) (get-output-string port))
                ((not (char=? (string-ref template index) #\~))
                 (write-char (string-ref template index) port)
                 (next (+ index 1) objects))
                ((= (+ index 1) end) (error "format: nothing follows the last ~ in" template))
                (else
                 (next (+ index 2)
                       (follow-directive (string-ref template (+ index 1))
                                         objects template port)))))))))
