;; Streams as in Abelson and Sussman (1996): the empty list, or a pair whose cdr is a promise.
;; No walk keeps the cells that it has passed.

;;> (cons-stream first rest) makes a stream, and delays the evaluation of rest.
(define-syntax cons-stream
  (syntax-rules ()
    ((_ first rest) (cons first (delay rest)))))

;;> the-empty-stream is the stream without elements: the empty list.
(define the-empty-stream '())

;;> (stream-null? obj) says whether obj is the empty stream.
(define (stream-null? object) (null? object))
;;> (stream-pair? obj) says whether obj is a stream with a first element.
(define (stream-pair? object) (and (pair? object) (promise? (cdr object))))

;;> (stream-car stream) returns its first element.
(define (stream-car stream)
  (expect stream-car stream-pair? "a stream that is not empty" stream)
  (car stream))

;;> (stream-cdr stream) forces and returns the rest of it.
(define (stream-cdr stream)
  (expect stream-cdr stream-pair? "a stream that is not empty" stream)
  (force (cdr stream)))

;;> (list->stream list) makes a stream of the elements.
(define (list->stream items)
  (if (null? items) '() (cons-stream (car items) (list->stream (cdr items)))))

;;> (stream obj ...) makes a stream of its arguments.
(define (stream . items)
  (list->stream items))

;; The first elements as a list, forcing none beyond them.
(define (take-at-most stream count)
  (let next ((stream stream) (left count) (taken '()))
    (cond ((or (null? stream) (= left 0)) (reverse taken))
          ((= left 1) (reverse (cons (stream-car stream) taken)))
          (else (let ((first (stream-car stream)))
                  (next (stream-cdr stream) (- left 1) (cons first taken)))))))

;;> (stream->list stream [k]) lists its elements, or at most the first k.
(define stream->list
  (case-lambda
    ((stream) (take-at-most stream +inf.0))
    ((stream count)
     (expect-count stream->list count)
     (take-at-most stream count))))

;; Forces its elements at once, so that they show in the order of their side effects.
;;> (stream-head stream k) returns a stream of the first k elements, which it forces.
(define (stream-head stream count)
  (expect-count stream-head count)
  (let ((items (take-at-most stream count)))
    (when (< (length items) count)
      (error "stream-head: the stream has too few elements:" items count))
    (list->stream items)))

;;> (stream-tail stream k) returns the stream after the first k elements.
(define (stream-tail stream count)
  (expect-count stream-tail count)
  (do ((stream stream (stream-cdr stream))
       (left count (- left 1)))
      ((= left 0) stream)))

;;> (stream-ref stream k) returns the element at index k.
(define (stream-ref stream index)
  (stream-car (stream-tail stream index)))

;;> (stream-length stream) counts the elements of a stream that ends.
(define (stream-length stream)
  (do ((stream stream (stream-cdr stream))
       (length 0 (+ length 1)))
      ((null? stream) length)))

(define (none-empty? streams)
  (not (memq '() streams)))

;;> (stream-map procedure stream ...) makes a stream of the results of procedure on the elements.
(define (stream-map procedure stream . others)
  (define (map-one stream)
    (if (null? stream)
        '()
        (cons-stream (procedure (stream-car stream)) (map-one (stream-cdr stream)))))
  (define (map-many streams)
    (if (none-empty? streams)
        (cons-stream (apply procedure (map stream-car streams)) (map-many (map stream-cdr streams)))
        '()))
  (if (null? others) (map-one stream) (map-many (cons stream others))))

;;> (stream-for-each procedure stream ...) calls procedure on the elements, in order.
(define (stream-for-each procedure stream . others)
  (let next ((streams (cons stream others)))
    (when (none-empty? streams)
      (apply procedure (map stream-car streams))
      (next (map stream-cdr streams)))))

;;> (stream-filter keep? stream) makes a stream of the elements that keep? accepts.
(define (stream-filter keep? stream)
  (cond ((null? stream) '())
        ((keep? (stream-car stream)) (filtered-from keep? stream))
        (else (stream-filter keep? (stream-cdr stream)))))

;; The promise holds `cell` while it is forced, so the search moves `cell` along: otherwise a long
;; run of rejected elements would be kept whole.
(define (filtered-from keep? cell)
  (define (search!)
    (let ((next (stream-cdr cell)))
      (cond ((null? next) '())
            ((keep? (stream-car next)) (filtered-from keep? next))
            (else (set! cell next)
                  (search!)))))
  (cons-stream (stream-car cell) (search!)))

;;> (stream-append stream ...) makes a stream of the elements of each in turn.
(define (stream-append . streams)
  (let join ((stream '()) (later streams))
    (cond ((null? later) stream)
          ((null? stream) (join (car later) (cdr later)))
          (else (cons-stream (stream-car stream) (join (stream-cdr stream) later))))))
