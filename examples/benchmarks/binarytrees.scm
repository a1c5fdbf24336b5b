;; Allocation: many trees of pairs die young while one stays alive (after the Computer Language
;; Benchmarks Game's task of this name).
(import (scheme base) (scheme write))

(define (make-tree depth)
  (if (= depth 0)
      (cons #f #f)
      (cons (make-tree (- depth 1)) (make-tree (- depth 1)))))

(define (count-nodes tree)
  (if (car tree)
      (+ 1 (count-nodes (car tree)) (count-nodes (cdr tree)))
      1))

(define (churn depth trees)
  (do ((i 0 (+ i 1))
       (nodes 0 (+ nodes (count-nodes (make-tree depth)))))
      ((= i trees) nodes)))

;; The number of nodes made.
(define (run deepest)
  (let* ((stretch (churn (+ deepest 1) 1))
         (long-lived (make-tree deepest)))
    (do ((depth 4 (+ depth 2))
         (nodes stretch (+ nodes (churn depth (expt 2 (+ (- deepest depth) 4))))))
        ((> depth deepest) (+ nodes (count-nodes long-lived))))))

(let ((answer (run 16)))
  (unless (equal? answer 14985902)
    (error "wrong answer:" answer))
  (write answer)
  (newline))
