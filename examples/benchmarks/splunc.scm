;; Nodes of varying size go into a splay tree that is cut off at a fixed depth: the splunc
;; workload, as Inführ (2019) describes it.
(import (scheme base) (scheme write))

(define seed 1)
(define (random limit)
  (set! seed (modulo (+ (* seed 1103515245) 12345) 2147483648))
  (modulo (quotient seed 64) limit))

(include "common/splay_tree.inc")

(define (truncate! node depth)
  (cond ((not node))
        ((= depth 1) (set-node-left! node #f) (set-node-right! node #f))
        (else (truncate! (node-left node) (- depth 1))
              (truncate! (node-right node) (- depth 1)))))

(define (depth node)
  (if node (+ 1 (max (depth (node-left node)) (depth (node-right node)))) 0))

(define (step tree index)
  (let* ((key (key-of (+ (* index 1024) (random 1024))))
         (tree (insert tree key (make-vector (random 40) 0))))
    (when (= (remainder index 5000) 0)
      (truncate! tree 50))
    tree))

(do ((index 1 (+ index 1))
     (tree (make-node (key-of 0) #f #f #f) (step tree index)))
    ((> index 150000)
     (let ((left (keys tree '())))
       (unless (and (<= (depth tree) 50) (ascending? left))
         (error "wrong answer:" (depth tree)))
       (write (length left))
       (newline))))
