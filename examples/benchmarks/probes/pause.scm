;; Prints the median pause, in seconds, of the collections that a full heap causes while 4 MB of
;; pairs are alive. Run it with --gc and --heap.
(import (scheme base) (scheme write) (midden gc))

(define (make-tree depth)
  (and (> depth 0)
       (cons (make-tree (- depth 1)) (make-tree (- depth 1)))))

(define alive (make-tree 18))
(define garbage #f)

(define (statistic key) (cdr (assq key (gc-stats))))

(define (next-pause)
  (let ((collections (statistic 'collections)))
    (do () ((> (statistic 'collections) collections) (statistic 'last-pause-seconds))
      (set! garbage (make-list 1000 0)))))

(define (insert x sorted)
  (if (or (null? sorted) (<= x (car sorted)))
      (cons x sorted)
      (cons (car sorted) (insert x (cdr sorted)))))

(do ((count 0 (+ count 1))
     (pauses '() (insert (next-pause) pauses)))
    ((= count 5) (write (list-ref pauses 2)) (newline)))

(unless (pair? (car alive))
  (error "the live tree is damaged"))
