;; A tour of midden: one computation, handed from collector to collector while it runs.
;;
;; It counts partitions: p(n) is the number of ways to write n as a sum of positive integers.
;; Euler's recurrence makes each p(n) from earlier ones all the way back to p(0), so every
;; collector works on numbers that all the collectors before it have kept alive.
(import (scheme base) (scheme write) (midden gc))

(define last-n 12000)

;;; The results so far, in a persistent tree: adding one copies a path and drops the old one.

(define-record-type node
  (make-node value odd even)
  node?
  (value node-value)
  (odd node-odd)
  (even node-even))

(define (tree-ref tree index)
  (cond ((= index 0) (node-value tree))
        ((odd? index) (tree-ref (node-odd tree) (quotient index 2)))
        (else (tree-ref (node-even tree) (- (quotient index 2) 1)))))

(define (tree-add tree index value)
  (cond ((= index 0) (make-node value #f #f))
        ((odd? index) (make-node (node-value tree)
                                 (tree-add (node-odd tree) (quotient index 2) value)
                                 (node-even tree)))
        (else (make-node (node-value tree)
                         (node-odd tree)
                         (tree-add (node-even tree) (- (quotient index 2) 1) value)))))

(define partitions (tree-add #f 0 1))

(define (p n)
  (if (< n 0) 0 (tree-ref partitions n)))

;; p(n) = p(n-1) + p(n-2) - p(n-5) - p(n-7) + ..., over the pentagonal numbers.
(define (next-partition-count n)
  (let loop ((k 1) (sum 0))
    (let ((pentagonal (quotient (* k (- (* 3 k) 1)) 2)))
      (if (> pentagonal n)
          sum
          (loop (+ k 1)
                ((if (odd? k) + -) sum (+ (p (- n pentagonal)) (p (- n pentagonal k)))))))))

(define (count-partitions! first last)
  (do ((n first (+ n 1))) ((> n last))
    (set! partitions (tree-add partitions n (next-partition-count n)))))

;; Ramanujan proved that 5 divides p(5k+4), 7 divides p(7k+5) and 11 divides p(11k+6). A damaged
;; number would spoil these for nearly all that follow it.
(define (check-congruences)
  (for-each (lambda (modulus start)
              (do ((n start (+ n modulus))) ((> n last-n))
                (unless (zero? (remainder (p n) modulus))
                  (error "Ramanujan's congruence fails for" n))))
            '(5 7 11) '(4 5 6)))

;;; The tour

(define (say . items)
  (for-each display items)
  (newline))

(define (statistic key stats) (cdr (assq key stats)))

;; Computes p(first) to p(last) under the collector, and returns its row of the table.
(define (take-turn collector first last)
  (gc-set-algorithm collector)
  (say "  (gc-set-algorithm '" collector "), then p(" first ") to p(" last ")")
  (let ((before (gc-stats)))
    (count-partitions! first last)
    (gc-collect)
    (gc-verify)
    (let ((after (gc-stats)))
      (define (growth key) (- (statistic key after) (statistic key before)))
      (list collector
            (quotient (growth 'allocated-bytes) 1024)
            (growth 'collections)
            (growth 'moved-objects)
            (quotient (statistic 'used-bytes after) 1024)
            (/ (round (* 1e4 (growth 'gc-seconds))) 10)))))

(define (take-turns collectors first)
  (if (null? collectors)
      '()
      (let* ((last (+ first -1 (quotient (- last-n first -1) (length collectors))))
             (row (take-turn (car collectors) first last)))
        (cons row (take-turns (cdr collectors) (+ last 1))))))

(define (show-row row)
  (define (text item)
    (let ((port (open-output-string)))
      (display item port)
      (get-output-string port)))
  (define (padding item) (make-string (max 0 (- 14 (string-length (text item)))) #\space))
  (display (car row))
  (display (padding (car row)))
  (for-each (lambda (item) (display (padding item)) (display item)) (cdr row))
  (newline))

(say "Counting the partitions of 1 to " last-n ", on one heap:")
(define rows (take-turns (gc-algorithms) 1))
(check-congruences)
(say "\np(" last-n ") =\n" (p last-n))
(say "Ramanujan's congruences hold throughout, and the heap passed its verifier after each turn.\n")
(show-row '("collector" "allocated KB" "collections" "moved objects" "kept KB" "ms in GC"))
(for-each show-row rows)
(say "\nA collector that keeps more than the others has garbage left for a later full collection;")
(say "zero frees nothing at all.")
