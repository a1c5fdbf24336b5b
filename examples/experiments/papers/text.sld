;; Figures as text, and Markdown on the current output port. A figure of #f is missing.
(define-library (papers text)
  (import (scheme base) (scheme inexact) (scheme write))
  (export text join code fixed rounded percent milliseconds megabytes times heading paragraph table)
  (begin
    ;; Displays the parts, and the items of those that are lists.
    (define (text . parts)
      (let ((port (open-output-string)))
        (let show ((part parts))
          (if (list? part) (for-each show part) (display part port)))
        (get-output-string port)))

    (define (join parts separator)
      (if (null? parts)
          ""
          (text (car parts) (map (lambda (part) (list separator part)) (cdr parts)))))

    (define (code name) (text "`" name "`"))

    (define (fixed x places)
      (let ((units (exact (round (* x (expt 10 places))))))
        (let-values (((whole part) (truncate/ (abs units) (expt 10 places))))
          (text (if (negative? units) "-" "") whole
                (if (zero? places) "" ".")
                (string-copy (number->string (+ (expt 10 places) part)) 1)))))

    ;; To two places, but fewer for large figures and more for small ones.
    (define (rounded x)
      (cond ((not x) "–")
            ((zero? x) "0")
            (else (fixed x (let ((magnitude (exact (floor (log (abs x) 10)))))
                             (if (< magnitude 0) (min 4 (- 1 magnitude)) (max 0 (- 2 magnitude))))))))

    (define (in-unit factor unit)
      (lambda (x) (if x (text (rounded (* x factor)) unit) (rounded x))))

    (define percent (in-unit 100 "%"))
    (define milliseconds (in-unit 1000 " ms"))
    (define megabytes (in-unit (expt 2 -20) " MB"))
    (define (times multiple) (text multiple "× live"))

    (define (heading level title)
      (display (text (if (= level 1) "" "\n") (make-string level #\#) " " title "\n")))

    (define (paragraph . parts)
      (display (text "\n" parts "\n")))

    (define (table header rows)
      (newline)
      (for-each (lambda (row) (display (text "| " (join row " | ") " |\n")))
                `(,header ,(map (lambda (cell) "---") header) ,@rows)))))
