;; What the workloads share.

(define arguments (map string->number (cdr (command-line))))

(define (statistic key) (cdr (assq key (gc-stats))))

(define (shuffle! items)
  (do ((i (- (vector-length items) 1) (- i 1))) ((< i 1))
    (let ((j (random-integer (+ i 1))) (item (vector-ref items i)))
      (vector-set! items i (vector-ref items j))
      (vector-set! items j item))))
