;; Allocation and the write barrier: the workload of GCBench (Ellis, Kovac and Boehm). Trees of
;; records are built from the top down, by stores into older nodes, and from the bottom up, while a
;; tree and an array of floats stay alive.
(import (scheme base) (scheme write))

(define-record-type node
  (make-node left right i j)
  node?
  (left node-left set-node-left!)
  (right node-right set-node-right!)
  (i node-i)
  (j node-j))

(define (make-leaf) (make-node #f #f 0 0))

(define (populate! node depth)
  (when (> depth 0)
    (set-node-left! node (make-leaf))
    (set-node-right! node (make-leaf))
    (populate! (node-left node) (- depth 1))
    (populate! (node-right node) (- depth 1)))
  node)

(define (build-top-down depth)
  (populate! (make-leaf) depth))

(define (build-bottom-up depth)
  (if (= depth 0)
      (make-leaf)
      (make-node (build-bottom-up (- depth 1)) (build-bottom-up (- depth 1)) 0 0)))

(define (count-nodes node)
  (if node (+ 1 (count-nodes (node-left node)) (count-nodes (node-right node))) 0))

(define (tree-size depth) (- (expt 2 (+ depth 1)) 1))

(define (churn build depth nodes)
  (do ((made 0 (+ made (tree-size depth)))
       (tree #f (build depth)))
      ((>= made nodes)
       (unless (= (count-nodes tree) (tree-size depth))
         (error "a tree has lost nodes, at depth" depth)))))

(define (make-reciprocals size)
  (let ((array (make-vector size 0.0)))
    (do ((i 1 (+ i 1))) ((= i (quotient size 2)) array)
      (vector-set! array i (/ 1.0 i)))))

(define (run stretch-depth long-lived-depth)
  (churn build-bottom-up stretch-depth 1)
  (let* ((long-lived (build-top-down long-lived-depth))
         (array (make-reciprocals 500000))
         (nodes (* 2 (tree-size stretch-depth))))
    (do ((depth 4 (+ depth 2))) ((> depth 16))
      (churn build-top-down depth nodes)
      (churn build-bottom-up depth nodes))
    (list (count-nodes long-lived) (vector-ref array 1000))))

(let ((answer (run 17 15)))
  (unless (equal? answer '(65535 0.001))
    (error "wrong answer:" answer))
  (write answer)
  (newline))
