;; Finds a cycle among pairs and vectors without a table (after Brent, 1980). A depth-first walk of
;; cyclic data ends up on one repeating path, where it meets again the ancestor that it marked at
;; the latest depth that is a power of two.
(define-library (midden core cycles)
  (import (midden core))
  (export cyclic?)
  (begin
    (define (cyclic? object)
      (let walk ((object object) (mark #f) (depth 1) (next-mark 1))
        (define (below? child)
          (if (= depth next-mark)
              (walk child object (+ depth 1) (* 2 next-mark))
              (walk child mark (+ depth 1) next-mark)))
        (cond ((pair? object)
               (or (eq? object mark) (below? (car object)) (below? (cdr object))))
              ((vector? object)
               (or (eq? object mark)
                   (let each ((index 0))
                     (and (< index (vector-length object))
                          (or (below? (vector-ref object index)) (each (+ index 1)))))))
              (else #f))))))
