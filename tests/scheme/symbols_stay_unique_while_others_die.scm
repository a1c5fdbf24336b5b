;; The symbol table is cleared of its dead many times, and loses none of the living.
;; stress-interval: 9973
(import (scheme base) (only (srfi 1) every) (srfi 64) (midden gc))

(define kept '())

(test-begin "symbols")
(do ((i 0 (+ i 1))) ((= i 30000))
  (let ((symbol (string->symbol (number->string i))))
    (when (zero? (modulo i 37)) (set! kept (cons symbol kept)))
    (when (zero? (modulo i 700)) (gc-collect))))
(test-assert (every (lambda (symbol) (eq? symbol (string->symbol (symbol->string symbol)))) kept))
(test-end)
