;; Lists and vectors.

(define fold-left
  (case-lambda
    ((combine initial items)
     (let next ((result initial) (rest items))
       (cond ((pair? rest) (next (combine result (car rest)) (cdr rest)))
             ((null? rest) result)
             (else (%wrong-type 'fold-left "a list" items)))))
    ((combine initial first . others)
     (fold-left (lambda (result row) (apply combine result row))
                initial
                (apply map list first others)))))

(define (list-head items count)
  (expect-count list-head count)
  (let next ((rest items) (left count) (taken '()))
    (cond ((= left 0) (reverse taken))
          ((pair? rest) (next (cdr rest) (- left 1) (cons (car rest) taken)))
          (else (error "list-head: the list has too few elements:" items count)))))

(define (sublist items start end)
  (list-tail (list-head items end) start))

(define (except-last-pair items)
  (expect except-last-pair pair? "a pair" items)
  (list-head items (- (length items) 1)))

(define (subvector vector start end) (vector-copy vector start end))
(define (vector-head vector end) (vector-copy vector 0 end))
(define (vector-tail vector start) (vector-copy vector start))

(define (vector-grow vector length)
  (when (< length (vector-length vector))
    (%wrong-type 'vector-grow "at least the vector's length" length))
  (let ((grown (make-vector length)))
    (vector-copy! grown 0 vector)
    grown))

(define (make-initialized-vector length element-at)
  (do ((vector (make-vector length))
       (index 0 (+ index 1)))
      ((= index length) vector)
    (vector-set! vector index (element-at index))))
