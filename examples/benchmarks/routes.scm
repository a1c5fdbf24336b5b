;; Graph search over records: shortest routes by Dijkstra's method, with a pairing heap.
(import (scheme base) (scheme write))

(define seed 1)
(define (random limit)
  (set! seed (modulo (+ (* seed 1103515245) 12345) 2147483648))
  (modulo (quotient seed 64) limit))

(define-record-type town (make-town roads distance) town?
  (roads town-roads set-town-roads!)
  (distance town-distance set-town-distance!))

(define-record-type road (make-road to length) road? (to road-to) (length road-length))

(define-record-type heap (make-heap priority town children) heap?
  (priority heap-priority) (town heap-town) (children heap-children))

(define (meld a b)
  (cond ((not a) b)
        ((not b) a)
        ((> (heap-priority a) (heap-priority b)) (meld b a))
        (else (make-heap (heap-priority a) (heap-town a) (cons b (heap-children a))))))

(define (meld-pairs heaps)
  (cond ((null? heaps) #f)
        ((null? (cdr heaps)) (car heaps))
        (else (meld (meld (car heaps) (cadr heaps)) (meld-pairs (cddr heaps))))))

(define towns (vector-map (lambda (unused) (make-town '() #f)) (make-vector 20000 #f)))

(define (connect! a b length)
  (set-town-roads! a (cons (make-road b length) (town-roads a)))
  (set-town-roads! b (cons (make-road a length) (town-roads b))))

(do ((i 1 (+ i 1))) ((= i (vector-length towns)))
  (do ((roads 0 (+ roads 1))) ((= roads 3))
    (let ((other (vector-ref towns (random i))))
      (connect! (vector-ref towns i) other (+ 1 (random 100))))))

(define (measure-from! start)
  (vector-for-each (lambda (town) (set-town-distance! town #f)) towns)
  (let settle ((queue (make-heap 0 start '())))
    (when queue
      (let ((town (heap-town queue))
            (distance (heap-priority queue))
            (rest (meld-pairs (heap-children queue))))
        (if (town-distance town)
            (settle rest)
            (do ((roads (begin (set-town-distance! town distance) (town-roads town)) (cdr roads))
                 (queue rest
                        (let ((road (car roads)))
                          (if (town-distance (road-to road))
                              queue
                              (meld queue (make-heap (+ distance (road-length road))
                                                     (road-to road) '()))))))
                ((null? roads) (settle queue))))))))

(define (distance from to)
  (measure-from! (vector-ref towns from))
  (town-distance (vector-ref towns to)))

;; Roads run both ways, so each distance must be the same from either end.
(write (map (lambda (from to)
              (let ((there (distance from to)))
                (unless (= there (distance to from))
                  (error "wrong answer:" there))
                there))
            '(5 1000 7000 12345)
            '(19999 15000 18000 17)))
(newline)
