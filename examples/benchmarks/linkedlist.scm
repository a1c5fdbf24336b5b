;; A list of 65,536 nodes with random insertions and deletions, so that its order in memory becomes
;; arbitrary. A deleted node points nowhere (Meiohas, Blackburn and Petrank, 2023). An index finds
;; the places, so that the time goes to changing the list and not to searching it.
(import (scheme base) (scheme write))

(define seed 1)
(define (random limit)
  (set! seed (modulo (+ (* seed 1103515245) 12345) 2147483648))
  (modulo (quotient seed 64) limit))

(define size 65536)
(define head (list 'head))

;; Nodes that stay; each is followed by those that come and go.
(define anchors (make-vector (quotient size 2) #f))

(define (insert-after! node key)
  (set-cdr! node (cons key (cdr node))))

(define (remove-after! node)
  (let ((next (cdr node)))
    (and (pair? next)
         (number? (car next))
         (begin (set-cdr! node (cdr next))
                (set-cdr! next '())
                (car next)))))

(define (random-anchor) (vector-ref anchors (random (vector-length anchors))))

(do ((i 0 (+ i 1))) ((= i (vector-length anchors)))
  (insert-after! head 0)
  (insert-after! head 'anchor)
  (vector-set! anchors i (cdr head)))

(define (remove-random!)
  (or (remove-after! (random-anchor)) (remove-random!)))

(define expected
  (do ((key 0 (+ key 1))
       (sum 0 (begin (insert-after! (random-anchor) key)
                     (- (+ sum key) (remove-random!)))))
      ((= key 2000000) sum)))

(let ((answer (do ((rest head (cdr rest))
                   (sum 0 (if (number? (car rest)) (+ sum (car rest)) sum)))
                  ((null? rest) sum))))
  (unless (and (= answer expected) (= (length (cdr head)) size))
    (error "wrong answer:" answer))
  (write answer)
  (newline))
