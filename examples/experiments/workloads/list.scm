;; list.scm NODES COLLECTIONS: the linked list of Meiohas, Blackburn and Petrank (2023), in a fixed
;; heap. The index that finds the nodes is emptied before each collection, or threads could share it.
(import (scheme base) (scheme process-context) (srfi 27) (midden gc))
(include "common.inc")

(define-values (size collections) (apply values arguments))

(define head (make-list (+ size 1) 0))

;; From 1 to size; quicker than random-integer, which would take most of the time.
(define seed 1)
(define (random-place)
  (set! seed (modulo (* seed 48271) 2147483647))
  (+ 1 (modulo seed size)))

(define (replace-nodes! count)
  (let ((index (make-vector (+ size 1))))
    (do ((i 0 (+ i 1)) (node head (cdr node))) ((null? node))
      (vector-set! index i node))
    (do ((key 0 (+ key 1))) ((= key count))
      (let* ((place (random-place))
             (old (vector-ref index place))
             (new (cons key (cdr old))))
        (set-cdr! (vector-ref index (- place 1)) new)
        (set-cdr! old '())
        (vector-set! index place new)))
    (vector-fill! index #f)))

;; Not to the brim: under immix each node of the list takes a whole line out of use.
(define (fill-heap!)
  (let ((before (statistic 'collections)))
    (replace-nodes! (quotient (statistic 'heap-bytes) (* 2 16)))
    (unless (= before (statistic 'collections))
      (error "the heap is too small for the list"))))

(do ((count 0 (+ count 1))) ((= count collections))
  (fill-heap!)
  (gc-collect))

(unless (= (length (cdr head)) size)
  (error "the list is damaged"))
