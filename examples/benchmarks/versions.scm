;; Persistent balanced trees: a map that is updated by copying paths, with earlier versions kept.
(import (scheme base) (scheme write))

(define seed 1)
(define (random limit)
  (set! seed (modulo (+ (* seed 1103515245) 12345) 2147483648))
  (modulo (quotient seed 64) limit))

(define-record-type tree (make-tree key item left right height) tree?
  (key tree-key) (item tree-item) (left tree-left) (right tree-right) (height tree-height))

(define (height tree) (if tree (tree-height tree) 0))

(define (join entry left right)
  (make-tree (tree-key entry) (tree-item entry) left right (+ 1 (max (height left) (height right)))))

(define (balance entry left right)
  (cond ((> (height left) (+ (height right) 1))
         (let ((outer (tree-left left)) (inner (tree-right left)))
           (if (>= (height outer) (height inner))
               (join left outer (join entry inner right))
               (join inner (join left outer (tree-left inner)) (join entry (tree-right inner) right)))))
        ((> (height right) (+ (height left) 1))
         (let ((outer (tree-right right)) (inner (tree-left right)))
           (if (>= (height outer) (height inner))
               (join right (join entry left inner) outer)
               (join inner (join entry left (tree-left inner)) (join right (tree-right inner) outer)))))
        (else (join entry left right))))

(define (update tree key change default)
  (cond ((not tree) (make-tree key (change default) #f #f 1))
        ((< key (tree-key tree))
         (balance tree (update (tree-left tree) key change default) (tree-right tree)))
        ((> key (tree-key tree))
         (balance tree (tree-left tree) (update (tree-right tree) key change default)))
        (else (make-tree key (change (tree-item tree)) (tree-left tree) (tree-right tree)
                         (tree-height tree)))))

(define (total tree)
  (if tree (+ (tree-item tree) (total (tree-left tree)) (total (tree-right tree))) 0))

;; Each version must still count exactly the updates made before it.
(let next ((done 0) (counts #f) (versions '()))
  (if (< done 200000)
      (next (+ done 1)
            (update counts (random 20000) (lambda (count) (+ count 1)) 0)
            (if (= (remainder done 10000) 0) (cons (cons done counts) versions) versions))
      (begin
        (for-each (lambda (version)
                    (unless (= (car version) (total (cdr version)))
                      (error "wrong answer:" (car version))))
                  versions)
        (write (height counts))
        (newline))))
