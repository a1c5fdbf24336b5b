;; Lists and vectors.

;;> (fold-left combine initial list ...) calls (combine result element ...) from the left, starting
;;>   from initial.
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

;;> (list-head list k) returns a new list of the first k elements.
(define (list-head items count)
  (expect-count list-head count)
  (let next ((rest items) (left count) (taken '()))
    (cond ((= left 0) (reverse taken))
          ((pair? rest) (next (cdr rest) (- left 1) (cons (car rest) taken)))
          (else (error "list-head: the list has too few elements:" items count)))))

;;> (sublist list start end) returns a new list of the elements from start up to end.
(define (sublist items start end)
  (list-tail (list-head items end) start))

;;> (except-last-pair list) returns a new list of all elements but the last.
(define (except-last-pair items)
  (expect except-last-pair pair? "a pair" items)
  (list-head items (- (length items) 1)))

;;> (subvector vector start end) returns a new vector of the elements from start up to end.
(define (subvector vector start end) (vector-copy vector start end))
;;> (vector-head vector end) returns a new vector of the elements before end.
(define (vector-head vector end) (vector-copy vector 0 end))
;;> (vector-tail vector start) returns a new vector of the elements from start on.
(define (vector-tail vector start) (vector-copy vector start))

;;> (vector-grow vector length) returns a longer vector that starts with the same elements.
(define (vector-grow vector length)
  (when (< length (vector-length vector))
    (%wrong-type 'vector-grow "at least the vector's length" length))
  (let ((grown (make-vector length)))
    (vector-copy! grown 0 vector)
    grown))

;;> (make-initialized-vector length procedure) makes a vector of the results of procedure on the
;;>   indexes.
(define (make-initialized-vector length element-at)
  (do ((vector (make-vector length))
       (index 0 (+ index 1)))
      ((= index length) vector)
    (vector-set! vector index (element-at index))))
