;; SRFI 95: sorting and merging.
(import (scheme base) (only (srfi 1) append-map filter iota list-tabulate) (srfi 27) (srfi 64)
        (srfi 95))

(define-syntax message
  (syntax-rules ()
    ((_ expression) (guard (e (#t (error-object-message e))) expression))))

(test-begin "srfi 95")

(do ((size 0 (+ size 1))) ((= size 40))
  (let ((items (list-tabulate size (lambda (index) (cons (random-integer 4) index)))))
    (test-equal "the sort is stable at every size"
      (append-map (lambda (key) (filter (lambda (item) (= (car item) key)) items)) (iota 4))
      (sort items < car))))

(test-equal '((1 2 3) #(3 2 1) "abc")
  (list (sort '(2 3 1) <) (sort #(2 3 1) >) (sort "cab" char<?)))
(let ((sequences (list (list 2 3 1) (vector 2 3 1))) (text (string #\b #\a)))
  (for-each (lambda (sequence) (sort! sequence <)) sequences)
  (test-equal "sort! changes its argument" '((1 2 3) #(1 2 3)) sequences)
  (test-eq "and returns it" text (sort! text char<?))
  (test-equal "ab" text))
(test-equal '(#t #t #f #t) (list (sorted? '() <) (sorted? #(1 1 2) <) (sorted? '(1 3 2) <)
                                 (sorted? '(2 1) < -)))
(test-equal "merging is stable" '((1 a) (1 b) (2 a)) (merge '((1 a) (2 a)) '((1 b)) < car))
(test-equal '(1 2 3 4) (merge! (list 1 4) (list 2 3) <))

(test-equal "a sort can return twice" (list (iota 9) (iota 9))
  (let ((again #f) (results '()))
    (let ((sorted (sort '(5 2 8 0 3 7 1 6 4)
                        (lambda (a b)
                          (call/cc (lambda (k) (unless again (set! again k))))
                          (< a b)))))
      (set! results (cons sorted results))
      (if (null? (cdr results)) (again #f) results))))

(test-equal "sort: expected a list, a vector or a string, got" (message (sort 5 <)))
(test-equal "sort: expected a procedure, got" (message (sort < '(1))))

(define (pairs-of items) (if (null? items) '() (cons items (pairs-of (cdr items)))))
(define (reused-pairs merger lefts rights . key)
  (let* ((old (append (pairs-of lefts) (pairs-of rights)))
         (merged (apply merger lefts rights < key)))
    (length (filter (lambda (pair) (memq pair old)) (pairs-of merged)))))
(define (reuses merger)
  (list (reused-pairs merger (list 1 2) (list 3 4)) (reused-pairs merger (list 3 4) (list 1))
        (reused-pairs merger '() (list 1)) (reused-pairs merger (list 1 2) '())
        (reused-pairs merger (list 4 2) (list 3) -)))
(test-equal "merge shares no pair with its arguments" '(0 0 0 0 0) (reuses merge))
(test-equal "merge! uses all their pairs" '(4 3 1 2 3) (reuses merge!))
(let ((lefts (list 2 4)) (rights (list 1 3)))
  (test-assert "and returns one of them" (memq (merge! lefts rights <) (list lefts rights))))
(test-equal "merge! of lists that share a tail" '(1 2 2 3 3)
  (let ((items (list 1 2 3))) (merge! items (cdr items) <)))

(test-end)
