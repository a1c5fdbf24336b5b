;; Continuations: two generators walk trees of different shapes in step, and searches leave early.
(import (scheme base) (scheme write))

;; Each call of the result returns the next leaf, and at last '().
(define (leaves-of tree)
  (define return #f)
  (define (walk tree)
    (if (pair? tree)
        (begin (walk (car tree)) (walk (cdr tree)))
        (call/cc (lambda (k) (set! resume k) (return tree)))))
  (define resume (lambda (ignored) (walk tree) (return '())))
  (lambda ()
    (call/cc (lambda (k) (set! return k) (resume #f)))))

(define (same-fringe? a b)
  (let ((next-a (leaves-of a)) (next-b (leaves-of b)))
    (let loop ()
      (let* ((x (next-a)) (y (next-b)))
        (and (eqv? x y) (or (null? x) (loop)))))))

(define (balanced start end)
  (if (= (+ start 1) end)
      start
      (let ((middle (quotient (+ start end) 2)))
        (cons (balanced start middle) (balanced middle end)))))

(define (right-comb size)
  (do ((leaf (- size 2) (- leaf 1))
       (tree (- size 1) (cons leaf tree)))
      ((< leaf 0) tree)))

(define (contains? items wanted)
  (call/cc (lambda (return)
             (for-each (lambda (item) (when (= item wanted) (return #t))) items)
             #f)))

(define (count-escapes searches)
  (do ((i 0 (+ i 1))
       (found 0 (if (contains? '(0 2 4 6 8) (remainder i 10)) (+ found 1) found)))
      ((= i searches) found)))

(let ((answer (list (same-fringe? (right-comb 360000) (balanced 0 360000))
                    (count-escapes 900000))))
  (unless (equal? answer '(#t 450000))
    (error "wrong answer:" answer))
  (write answer)
  (newline))
