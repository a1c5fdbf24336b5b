;; Numbers and names as text.
(define-library (method text)
  (import (scheme base) (scheme inexact) (scheme write))
  (export text join code fixed plain percent milliseconds kilobytes megabytes)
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
      (if (zero? x)
          "0"
          (fixed x (let ((magnitude (exact (floor (log (abs x) 10)))))
                     (if (< magnitude 0) (min 4 (- 1 magnitude)) (max 0 (- 2 magnitude)))))))

    ;; A unit shows a number, or with two more an interval around it.
    (define (in-unit factor name)
      (lambda (x . ends)
        (define (number x) (rounded (* x factor)))
        (text (number x) name (if (null? ends) "" (list " (" (join (map number ends) " to ") ")")))))

    (define plain (in-unit 1 ""))
    (define percent (in-unit 100 "%"))
    (define milliseconds (in-unit 1000 " ms"))
    (define kilobytes (in-unit (expt 2 -10) " KB"))
    (define megabytes (in-unit (expt 2 -20) " MB"))))
