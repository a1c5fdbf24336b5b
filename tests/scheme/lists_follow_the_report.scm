;; R7RS 6.4: pairs and lists, improper and circular ones included.
(import (scheme base) (scheme cxr) (srfi 64))

(define (message-of thunk)
  (guard (e ((error-object? e) (error-object-message e)))
    (thunk)))

;; Its elements are (0), then (1) (2) (3) over and over.
(define lasso (map list '(0 1 2 3)))
(set-cdr! (cdddr lasso) (cdr lasso))

(test-begin "lists")

(test-group "pairs"
  (define pair (cons 1 2))
  (test-equal '(1 2) (list (car pair) (cdr pair)))
  (set-car! pair 'a)
  (set-cdr! pair '(b))
  (test-equal '(a b) pair)
  (test-equal '(#t #f #f) (map pair? '((1 . 2) () #(1 2))))
  (test-equal '(#t #f #f) (map null? '(() (()) #f)))
  (test-error (car '()))
  (test-error (cdr 5))
  (test-error (set-car! '() 1))
  (test-error (set-cdr! "pair" 1)))

(test-group "each composition takes its own path"
  ;; The leaves are numbered by their paths, in which the last step is the highest bit.
  (define (tree depth number weight)
    (if (= depth 0)
        number
        (cons (tree (- depth 1) number (* 2 weight))
              (tree (- depth 1) (+ number weight) (* 2 weight)))))
  (define (leaves depth . accessors) (map (lambda (f) (f (tree depth 0 1))) accessors))
  (test-equal '(0 1 2 3) (leaves 2 caar cadr cdar cddr))
  (test-equal '(0 1 2 3 4 5 6 7) (leaves 3 caaar caadr cadar caddr cdaar cdadr cddar cdddr))
  (test-equal '(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
              (leaves 4 caaaar caaadr caadar caaddr cadaar cadadr caddar cadddr
                      cdaaar cdaadr cdadar cdaddr cddaar cddadr cdddar cddddr))
  (test-equal "cadddr: expected a pair whose cddr is a pair, got"
              (message-of (lambda () (cadddr '(1 2))))))

(test-group "making and measuring"
  (test-equal '(#t #t #f #f #f) (map list? (list '() '(1 2) '(1 . 2) lasso 5)))
  (test-equal '(() (x x x)) (list (make-list 0 'x) (make-list 3 'x)))
  (test-equal '(0 2 4) (map length (list (list) (make-list 2) '(1 (2 3) () 4))))
  (test-equal '(() (3 (2 1) 0)) (map reverse '(() (0 (2 1) 3))))
  (test-error (make-list -1))
  (test-error (make-list (expt 10 13))))

(test-group "append copies all but its last argument"
  (define front (list 1 2))
  (define back (list 3))
  (test-equal '(() 5 5 (1 . 5)) (list (append) (append 5) (append '() '() 5) (append '(1) 5)))
  (test-equal '(1 2 1 2 3) (append front '() front back))
  (test-assert (eq? back (cddr (append front back))))
  (test-assert (not (eq? front (append front '()))))
  (test-assert (eq? lasso (cdr (append '(1) lasso)))))

(test-group "list-copy copies only the pairs"
  (define original (list (list 1) 2))
  (define copy (list-copy original))
  (list-set! copy 1 'changed)
  (test-equal '(((1) 2) ((1) changed)) (list original copy))
  (test-assert (eq? (car original) (car copy)))
  (test-equal '(() 5 (1 2 . 3)) (map list-copy '(() 5 (1 2 . 3)))))

(test-group "indexing"
  (test-equal '((a b) () c) (list (list-tail '(a b) 0) (list-tail '(a b) 2) (list-tail '(a . c) 1)))
  (test-equal 'c (list-ref '(a b c) 2))
  (test-equal '(0 1 2 3 1 2 3 1 2 3 1 2)
              (map (lambda (k) (car (list-ref lasso k))) '(0 1 2 3 4 5 6 7 8 9 10 11)))
  (test-equal '(1) (list-ref lasso (expt 10 18)))
  (test-equal "list-ref: index 2 is past the end of" (message-of (lambda () (list-ref '(a b) 2))))
  (test-error (list-tail '(a b) 3))
  (test-error (list-ref '(a b) -1))
  (test-error (list-ref '(a b) 1.0))
  (test-error (list-set! (list 1) 1 'x)))

(test-group "searching"
  (test-equal '((b c) #f #f) (list (memq 'b '(a b c)) (memq 'z '(a)) (memq (list 1) '((1)))))
  (test-equal '((1/2 3) #f) (list (memv (/ 1 2) '(0.5 1/2 3)) (memv 1.0 '(1))))
  (test-equal '(("b") (2 3)) (list (member (string #\b) '("a" "b")) (member 2.0 '(1 2 3) =)))
  (test-equal '((b 2) #f) (list (assq 'b '((a 1) (b 2) (b 3))) (assq (list 1) '(((1) 2)))))
  (test-equal '(1e300 . big) (assv (string->number "1e300") '((1 . small) (1e300 . big))))
  (test-equal '(((k) v) (2 b)) (list (assoc (list 'k) '(((k) v))) (assoc 2.0 '((1 a) (2 b)) =)))
  (test-equal "member: expected a list, got" (message-of (lambda () (member 1 5))))
  (test-equal "assoc: expected a pair in the association list, got"
              (message-of (lambda () (assoc 1 '(2))))))

(test-group "a list that does not end properly is an error"
  (define (searching find) (lambda (items) (find "absent" items)))
  (for-each (lambda (use)
              (test-error (use lasso))
              (test-error (use '((1) (2) . 3))))
            (append (list length reverse list->vector (lambda (items) (append items '())))
                    (map searching (list memq memv member assq assv assoc))))
  (test-error (list-copy lasso)))

(test-end "lists")
