;; shuffled_tree.scm PAIRS DISTANCE...: the pause for a balanced tree whose pairs lie in random
;; order, with each way of enqueuing and each prefetch distance. It writes an association list.
(import (scheme base) (scheme process-context) (scheme write) (srfi 27) (midden gc))
(include "common.inc")

(define size (car arguments))

(define (make-shuffled-tree)
  (let ((pairs (make-vector size #f)))
    (define (pair-at i) (and (< i size) (vector-ref pairs i)))
    (do ((i 0 (+ i 1))) ((= i size))
      (vector-set! pairs i (cons #f #f)))
    (shuffle! pairs)
    (do ((i 0 (+ i 1))) ((= i size))
      (set-car! (pair-at i) (pair-at (+ (* 2 i) 1)))
      (set-cdr! (pair-at i) (pair-at (+ (* 2 i) 2))))
    (let ((root (pair-at 0)))
      (vector-fill! pairs #f)
      root)))

(define (count-pairs tree)
  (if tree (+ 1 (count-pairs (car tree)) (count-pairs (cdr tree))) 0))

(define (pauses order)
  (gc-set-option 'enqueue order)
  (cons order (map (lambda (distance)
                     (gc-set-option 'prefetch-distance distance)
                     (gc-collect)
                     (cons distance (statistic 'last-pause-seconds)))
                   (cdr arguments))))

(define tree (make-shuffled-tree))
(gc)
(let ((entries (map pauses '(node edge))))
  (unless (= (count-pairs tree) size)
    (error "the tree is damaged"))
  (write entries)
  (newline))
