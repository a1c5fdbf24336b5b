;; A splay tree of 32,000 nodes with payloads, in which new nodes replace old ones: the splay
;; workload, as Inführ (2019) describes it.
(import (scheme base) (scheme write))

(include "common/splay_tree.inc")

(define (make-payload depth tag)
  (if (= depth 0)
      (make-vector 4 tag)
      (cons (make-payload (- depth 1) tag) (make-payload (- depth 1) tag))))

(define (remove-key tree key)
  (let ((root (splay tree key)))
    (if (node-left root)
        (let ((before (splay (node-left root) key)))
          (set-node-right! before (node-right root))
          before)
        (node-right root))))

(define size 32000)

(define (step tree index)
  (let ((tree (insert tree (key-of index) (make-payload 3 index))))
    (if (< index size) tree (remove-key tree (key-of (- index size))))))

(do ((index 1 (+ index 1))
     (tree (make-node (key-of 0) #f #f #f) (step tree index)))
    ((= index 250000)
     (let ((left (keys tree '())))
       (unless (and (= (length left) size) (ascending? left))
         (error "wrong answer:" (length left)))
       (write (length left))
       (newline))))
