;; A full collection. Under zero that must free nothing; a switch to zero itself then frees the
;; garbage, so that a test expects the same of every collector afterwards.
(define (free-all-garbage)
  (define (used-bytes) (cdr (assq 'used-bytes (gc-stats))))
  (if (eq? (gc-algorithm) 'zero)
      (let ((before (used-bytes)))
        (gc)
        ;; Under --gc-shuffle another collector has taken over by now.
        (when (and (< (used-bytes) before) (eq? (gc-algorithm) 'zero))
          (error "zero has freed something"))
        (gc-set-algorithm 'zero))
      (gc)))
