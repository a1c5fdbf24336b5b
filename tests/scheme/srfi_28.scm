;; SRFI 28: basic format strings.
(import (scheme base) (srfi 28) (srfi 64))

(define-syntax message
  (syntax-rules ()
    ((_ expression) (guard (e (#t (error-object-message e))) expression))))

(test-begin "srfi 28")
(test-equal "" (format ""))
(test-equal "λ (a) (\"a\")\n~" (format "λ ~a ~s~%~~" '("a") '("a")))
(test-equal "format: too few arguments for" (message (format "~a")))
(test-equal "format: nothing follows the last ~ in" (message (format "a~")))
(test-equal "format: expected ~a, ~s, ~% or ~~, got ~q in" (message (format "~q" 1)))
(test-equal "format: expected a format string, got" (message (format 'a)))
(test-end)
