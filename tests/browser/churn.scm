;; Prints its arguments, and allocates some 40 MB of which little stays alive.
(for-each display (cdr (command-line)))

(define kept (make-vector 200 '()))
(do ((i 0 (+ i 1))) ((= i 20000))
  (vector-set! kept (modulo i 200) (make-list 100 i)))
