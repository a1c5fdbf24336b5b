;; A walk or a fold copies nothing, yet sees the entries that the table had when it began.
;; stress-interval: 9973
(import (scheme base) (only (srfi 1) alist-delete iota) (srfi 64) (srfi 69)
        (midden gc) (midden weak))
(include "support/garbage.inc")

(define (numbered size table)
  (do ((i 0 (+ i 1))) ((= i size) table) (hash-table-set! table i (- i))))
(define (table-of size) (numbered size (make-hash-table)))
(define (entries-of size) (map (lambda (i) (cons i (- i))) (iota size)))

;; The entries that a fold meets, in order. It calls meddle with each key.
(define (met table meddle)
  (reverse (hash-table-fold table (lambda (key item all) (meddle key) (cons (cons key item) all))
                            '())))

(define (first-key table)
  (call/cc (lambda (leave) (hash-table-walk table (lambda (key item) (leave key))))))

(define (bytes-allocated-by thunk)
  (define (so-far) (cdr (assq 'allocated-bytes (gc-stats))))
  (let ((before (so-far)))
    (thunk)
    (- (so-far) before)))

(test-begin "walks")

(test-group "the table is not copied"
  (for-each
   (lambda (table)
     (define (cheap? thunk) (< (bytes-allocated-by thunk) 4000))
     (test-assert (cheap? (lambda () (hash-table-walk table (lambda (key item) #f)))))
     (test-assert (cheap? (lambda () (hash-table-fold table (lambda (key item n) (+ n item)) 0))))
     (test-assert "nor when each entry is changed as it is met"
       (cheap? (lambda ()
                 (hash-table-walk table (lambda (key item) (hash-table-set! table key 1))))))
     (test-eqv 5000 (hash-table-fold table (lambda (key item n) (+ n item)) 0))
     (test-assert (cheap? (lambda () (first-key table)))))
   (map (lambda (table) (numbered 5000 table))
        (list (make-hash-table) (make-weak-hash-table eqv?)))))

(test-group "taking the first entry over and over costs the same for each"
  (define (cost size)
    (let ((table (table-of size)))
      (bytes-allocated-by
       (lambda ()
         (do () ((zero? (hash-table-size table))) (hash-table-delete! table (first-key table)))))))
  (test-assert (< (cost 3000) (* 15 (cost 300)))))

(test-group "the procedure may change the table"
  (define (check meddle expected)
    (let ((table (table-of 50)))
      (test-equal (entries-of 50) (met table (lambda (key) (meddle table key))))
      (test-equal expected (hash-table->alist table))))
  (check hash-table-delete! '())
  (check (lambda (table key) (hash-table-delete! table (- 49 key))) '())
  (check (lambda (table key) (hash-table-set! table (- 49 key) 'new))
         (map (lambda (i) (cons i 'new)) (iota 50)))
  (check (lambda (table key)
           (for-each (lambda (i) (hash-table-set! table i (- i))) (iota 10 (+ 50 (* 10 key)))))
         (entries-of 550))
  (check (lambda (table key) (hash-table-delete! table 30) (hash-table-set! table 30 key))
         (append (alist-delete 30 (entries-of 50)) '((30 . 49)))))

(test-group "each of two nested walks has its own view"
  (define table (table-of 6))
  (define inner '())
  (define (remove-the-last key)
    (set! inner (cons (met table (lambda (_) (hash-table-delete! table (- 5 key)))) inner)))
  (test-equal (entries-of 6) (met table remove-the-last))
  (test-equal (map entries-of (iota 6 1)) inner))

(test-group "a continuation returns into a fold that has ended"
  (define table (table-of 20))
  (define again #f)
  (define results '())
  (let ((result (met table (lambda (key) (when (= key 5) (call/cc (lambda (k) (set! again k))))))))
    (set! results (cons result results))
    (case (length results)
      ((1) (hash-table-delete! table 10) (hash-table-set! table 11 'new) (again #f))
      ((2) (numbered 500 table) (gc) (again #f))))
  (test-equal (make-list 3 (entries-of 20)) results))

(test-group "a walk that was left keeps nothing alive"
  (define table (table-of 100))
  (hash-table-set! table 50 (list 'item))
  (let ((box (make-weak-box (hash-table-ref table 50))))
    (first-key table)
    (hash-table-delete! table 50)
    (free-all-garbage)
    (test-eq #f (weak-box-value box))))

(test-group "keys of a weak table may die during a walk"
  (define table (make-weak-hash-table eq?))
  (define keys (vector-map list (list->vector (iota 10))))
  (vector-for-each (lambda (key) (hash-table-set! table key (car key))) keys)
  (test-equal '(0 1 2 8 9)
              (map cdr (met table (lambda (key) (vector-fill! keys #f 3 8) (free-all-garbage)))))
  (test-equal '(9) (vector-ref keys 9)))

;; Walks are suspended after each entry, and resumed from any earlier place, while the table
;; changes. A place is the entries that are yet to come, and a procedure that meets the next.
(test-group "suspended walks agree with a list"
  (define seed 1)
  (define (random n) (set! seed (modulo (* seed 48271) 2147483647)) (modulo seed n))
  (define table (make-hash-table))
  (define places (make-vector 6 #f))
  (define return #f)
  (define mistakes 0)
  (define (expect expected actual) (unless (equal? expected actual) (set! mistakes (+ mistakes 1))))
  (define (start)
    (hash-table-walk table (lambda (key item)
                             (call/cc (lambda (resume) (return (cons key item) resume)))))
    (return #f #f))
  (define (advance! expected go)
    (let-values (((entry resume) (call/cc (lambda (k) (set! return k) (go)))))
      (expect (and (pair? expected) (car expected)) entry)
      (when entry
        (vector-set! places (random 6) (cons (cdr expected) (lambda () (resume #f)))))))
  (do ((step 0 (+ step 1))) ((= step 6000))
    (let ((choice (random 40)) (place (vector-ref places (random 6))))
      (cond ((< choice 8) (hash-table-set! table (random 12) step))
            ((< choice 12) (hash-table-delete! table (random 12)))
            ((< choice 13) (advance! (hash-table->alist table) start))
            ((< choice 14)
             (let ((entries (hash-table->alist table)))
               (expect entries (met table (lambda (key) (hash-table-set! table (random 12) key))))))
            (place (advance! (car place) (cdr place))))))
  (test-eqv 0 mistakes))

(test-end)
