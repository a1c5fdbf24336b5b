;; Every switch from one collector to another, made deep inside a recursion whose frames hold
;; objects, while a cyclic graph of objects of every kind is being changed.
;; stress-interval: 20011
;; run-once: it goes through the collectors itself
(import (scheme base) (srfi 64) (midden gc))

(define-record-type node
  (make-node stamp text big name closure table next)
  node?
  (stamp node-stamp set-node-stamp!)
  (text node-text set-node-text!)
  (big node-big set-node-big!)
  (name node-name set-node-name!)
  (closure node-closure set-node-closure!)
  (table node-table set-node-table!)
  (next node-next set-node-next!))

;; All that a node holds follows from its stamp, so it can be checked at any time.
(define (text-of stamp) (string-append "n\x153;ud " (number->string stamp)))
(define (big-of stamp) (+ (expt 3 100) stamp))
(define (name-of stamp) (string->symbol (text-of stamp)))
(define (table-length-of stamp) (if (zero? (remainder stamp 16)) 5000 3))

(define (stamp! node stamp)
  (let ((captured (list stamp))
        (table (make-vector (table-length-of stamp) node)))
    (vector-set! table 1 (list stamp))
    (set-node-stamp! node stamp)
    (set-node-text! node (text-of stamp))
    (set-node-big! node (big-of stamp))
    (set-node-name! node (name-of stamp))
    (set-node-closure! node (lambda () (car captured)))
    (set-node-table! node table)
    node))

(define (intact? node)
  (let ((stamp (node-stamp node)) (table (node-table node)))
    (and (string=? (node-text node) (text-of stamp))
         (= (node-big node) (big-of stamp))
         (eq? (node-name node) (name-of stamp))
         (= ((node-closure node)) stamp)
         (= (vector-length table) (table-length-of stamp))
         (equal? (vector-ref table 1) (list stamp))
         (eq? (vector-ref table (- (vector-length table) 1)) node))))

(define latest-stamp 0)
(define (next-stamp!)
  (set! latest-stamp (+ latest-stamp 1))
  latest-stamp)

(define (new-node next)
  (stamp! (make-node #f #f #f #f #f #f next) (next-stamp!)))

(define ring-length 101)
(define ring
  (let ((last (new-node #f)))
    (do ((i 1 (+ i 1))
         (first last (new-node first)))
        ((= i ring-length) (set-node-next! last first) first))))

;; Goes part of the way round, giving nodes new contents and replacing their neighbours.
(define (change-ring!)
  (do ((i 0 (+ i 1))) ((= i 20))
    (stamp! ring (next-stamp!))
    (set-node-next! ring (new-node (node-next (node-next ring))))
    (set! ring (node-next (node-next (node-next ring))))))

(define (ring-intact?)
  (let loop ((node ring) (left ring-length))
    (if (= left 0)
        (eq? node ring)
        (and (intact? node) (loop (node-next node) (- left 1))))))

;; Calls the thunk under `depth` frames, and returns how many of them found their object unchanged.
(define (call-deep depth thunk)
  (if (= depth 0)
      (begin (thunk) 0)
      (let* ((held (vector depth (number->string depth)))
             (unchanged (call-deep (- depth 1) thunk)))
        (if (equal? held (vector depth (number->string depth))) (+ unchanged 1) unchanged))))

(define (test-switch from to)
  (test-group (string-append (symbol->string from) " to " (symbol->string to))
    (gc-set-algorithm from)
    (test-equal "the frames keep their objects" 3000
      (call-deep 3000 (lambda ()
                        (change-ring!)
                        (gc-collect)
                        (change-ring!)
                        (gc-set-algorithm to)
                        (test-assert "right after the switch" (and (gc-verify) (ring-intact?)))
                        (change-ring!)
                        (gc-collect)
                        (change-ring!))))
    (test-assert "afterwards" (and (gc-verify) (ring-intact?)))))

(for-each (lambda (from)
            (for-each (lambda (to) (test-switch from to)) (gc-algorithms)))
          (gc-algorithms))
