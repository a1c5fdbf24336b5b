;; Markdown on the current output port. A part is anything that `text` shows, or a figure.
(define-library (method markdown)
  (import (scheme base) (scheme write) (method figures) (method text))
  (export prose heading paragraph table)
  (begin
    (define (prose . parts)
      (text (map (lambda (part)
                   (cond ((figure? part) (figure->text part))
                         ((list? part) (apply prose part))
                         (else part)))
                 parts)))

    (define (heading level title)
      (display (text (if (= level 1) "" "\n") (make-string level #\#) " " title "\n")))

    (define (paragraph . parts)
      (display (prose "\n" parts "\n")))

    (define (table header rows)
      (newline)
      (for-each (lambda (row) (display (text "| " (join (map prose row) " | ") " |\n")))
                `(,header ,(map (lambda (cell) "---") header) ,@rows)))))
