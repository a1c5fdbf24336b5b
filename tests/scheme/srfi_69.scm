;; SRFI 69, and tables whose keys move, whose callbacks misbehave, or that change during a walk.
;; stress-interval: 9973
(import (scheme base) (scheme case-lambda) (scheme char) (scheme write) (srfi 64) (srfi 69)
        (midden gc) (midden tables))

(define (numbers n) (do ((i (- n 1) (- i 1)) (all '() (cons i all))) ((< i 0) all)))
(define (message thunk) (guard (e (#t (error-object-message e))) (thunk) 'no-error))
(define (ring . items)
  (let ((all (list-copy items))) (set-cdr! (list-tail all (- (length all) 1)) all) all))
(define (all? ok? items) (or (null? items) (and (ok? (car items)) (all? ok? (cdr items)))))
(define (distinct-hashes keys)
  (hash-table-size (alist->hash-table (map (lambda (key) (list (hash key))) keys))))

(test-begin "srfi 69")

(test-group "the procedures"
  (define t (alist->hash-table '((a . 1) (b . 2) (a . 3))))
  (test-equal '(#t #f) (list (hash-table? t) (hash-table? '())))
  (test-equal '((a . 1) (b . 2)) (hash-table->alist t))
  (test-eq equal? (hash-table-equivalence-function t))
  (test-eq hash (hash-table-hash-function t))
  (test-equal '(1 none 0) (list (hash-table-ref t 'a) (hash-table-ref t 'z (lambda () 'none))
                                (hash-table-ref/default t 'z 0)))
  (hash-table-update! t 'a -)
  (hash-table-update! t 'c - (lambda () 5))
  (hash-table-update!/default t 'd list 6)
  (hash-table-delete! t 'b)
  (hash-table-delete! t 'b)
  (test-equal '((a c d) (-1 -5 (6))) (list (hash-table-keys t) (hash-table-values t)))
  (test-equal '(3 #t #f) (list (hash-table-count t) (hash-table-contains? t 'a)
                               (hash-table-exists? t 'b)))
  (test-equal '(d c a) (hash-table-fold t (lambda (key item rest) (cons key rest)) '()))
  (test-equal '((a . 0) (c . -5) (d 6) (e . 1))
              (hash-table->alist
               (hash-table-merge! (hash-table-copy t) (alist->hash-table '((a . 0) (e . 1))))))
  (test-equal -1 (hash-table-ref t 'a))
  (hash-table-set! t t t)
  (test-eq t (hash-table-ref t t))
  (test-equal "#<hash-table 4 keys>"
              (let ((port (open-output-string))) (write t port) (get-output-string port))))

(test-group "errors name the procedure"
  (define t (make-hash-table string=?))
  (test-equal "hash-table-ref: the table has no key" (message (lambda () (hash-table-ref t "a"))))
  (test-equal "hash-table-set!: expected a hash table, got"
              (message (lambda () (hash-table-set! 1 2 3))))
  (test-equal "hash-table-delete!: expected a string as the key, got"
              (message (lambda () (hash-table-delete! t 1))))
  (test-error (hash-table-update! t "a" -))
  (test-error (make-hash-table 5))
  (test-error (hash 1 0))
  (test-error (string-ci-hash 'a))
  (test-error (hash-table-set! (make-hash-table eq? list) 1 2)))

(test-group "each equivalence"
  (define (finds? stored sought . options)
    (hash-table-exists? (apply alist->hash-table (list (list stored)) options) sought))
  (define widened (string-copy "abc"))
  (string-set! widened 0 #\x3bb)
  (string-set! widened 0 #\a)
  (test-assert (not (finds? (list 1) (list 1) eq?)))
  (test-assert (finds? (expt 7 50) (expt 7 50) eqv?))
  (test-assert (not (finds? 1 1.0 eqv?)))
  (test-assert (finds? (vector 1/3 "abc" (bytevector 1)) (vector 1/3 widened (bytevector 1))))
  (test-assert (finds? "abc" widened string=?))
  (test-assert (not (finds? "abc" "ABC" string=?)))
  (test-assert (finds? "Stra\xdf;e" "STRASSE" string-ci=?))
  (test-assert (finds? 1 1.0 = (lambda (n) (exact n))))
  (test-assert (finds? 3 -3 (lambda (a b) (= (abs a) (abs b)))
                       (lambda (n bound) (modulo (abs n) bound))))
  (test-assert (finds? (ring 1 2) (ring 1 2 1 2))))

(test-group "hashes"
  (define (nested n) (do ((i 0 (+ i 1)) (all '() (list all))) ((= i n) all)))
  (test-assert (all? (lambda (n) (<= 0 (hash (- n) 7) 6)) (numbers 50)))
  (test-equal (hash (nested 100000)) (hash (nested 100000)))
  (test-equal 50 (distinct-hashes (map (lambda (n) (append (make-list 2000 0) (list n)))
                                       (numbers 50))))
  (test-equal 50 (distinct-hashes
                  (map (lambda (n) (string-append (make-string 2000 #\a) (number->string n)))
                       (numbers 50))))
  (test-equal 6 (distinct-hashes '((1 2) (2 1) ((1) 2) (1 (2)) #(1 2) (1 . 2)))))

(test-group "a table agrees with a vector through growing and shrinking"
  (for-each
   (lambda (t)
     (define model (make-vector 300 #f))
     (do ((step 0 (+ step 1)) (seed 1 (modulo (* seed 48271) 2147483647))) ((= step 12000))
       (let ((key (modulo seed 300)) (item (and (even? (quotient step 2000)) step)))
         (vector-set! model key item)
         (if item (hash-table-set! t key item) (hash-table-delete! t key))
         (when (zero? (modulo step 1100))
           (test-equal (vector->list model)
                       (map (lambda (key) (hash-table-ref/default t key #f)) (numbers 300))))))
     (test-equal (length (hash-table-keys t)) (hash-table-size t)))
   (list (make-hash-table) (make-hash-table = (lambda (n) (modulo n 17))))))

(test-group "a walk sees the table as it was"
  (define t (alist->hash-table (map list (numbers 100))))
  (hash-table-walk t (lambda (key item)
                       (hash-table-delete! t key)
                       (hash-table-set! t (+ key 100) 0)))
  (test-equal (map (lambda (n) (+ n 100)) (numbers 100)) (hash-table-keys t)))

(test-group "an equivalence may empty the table, or escape"
  (define action #f)
  (define t (make-hash-table (lambda (a b) (let ((act action)) (set! action #f) (if act (act)))
                               (= a b))
                             (lambda (n) 0)))
  (for-each (lambda (n) (hash-table-set! t n n)) (numbers 40))
  (call/cc (lambda (k) (set! action (lambda () (k #f))) (hash-table-set! t 99 0)))
  (test-equal (numbers 40) (hash-table-keys t))
  (set! action (lambda () (for-each (lambda (n) (hash-table-delete! t n)) (numbers 40)) (gc)))
  (hash-table-set! t 20 'new)
  (test-equal '((20 . new)) (hash-table->alist t)))

(test-group "keys are found after every switch"
  (define t (make-hash-table eq?))
  (define keys '())
  (for-each
   (lambda (from)
     (for-each (lambda (to)
                 (gc-set-algorithm from)
                 (set! keys (append (map list (numbers 50)) keys))
                 (for-each (lambda (key) (hash-table-set! t key key)) keys)
                 (gc-collect)
                 (gc-set-algorithm to)
                 (gc)
                 (test-equal (length keys) (hash-table-size t))
                 (test-assert (all? (lambda (key) (eq? key (hash-table-ref t key))) keys)))
               (gc-algorithms)))
   (gc-algorithms)))

(test-equal "a hash function gets a bound only if it needs one" '(7 7 7 7 7 7)
  (map (lambda (hasher)
         (let ((t (make-hash-table = hasher)))
           (hash-table-set! t 7 7)
           (hash-table-ref t 7)))
       (list (case-lambda ((key bound) (modulo key bound)))
             (case-lambda (() 'none) ((key bound . more) (modulo key bound)))
             (case-lambda ((key bound) 'unwanted) ((key) key))
             (lambda (key bound . more) (modulo key bound))
             modulo
             values)))

(test-end)
