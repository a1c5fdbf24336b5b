;; SRFI 1: the list library.
(import (scheme base) (scheme cxr) (scheme eval) (srfi 1) (srfi 64))

;; Each case is an expression and the values that it returns.
(define-syntax returns
  (syntax-rules ()
    ((_ (expression result ...) ...)
     (begin (test-equal '(result ...) (call-with-values (lambda () expression) list)) ...))))

(define-syntax message
  (syntax-rules ()
    ((_ expression) (guard (e (#t (error-object-message e))) expression))))

(define ring (circular-list 1 2))

(test-begin "srfi 1")

(test-group "names shared with R7RS have its bindings"
  (for-each (lambda (name)
              (test-eq (eval name (environment '(scheme base) '(scheme cxr)))
                (eval name (environment '(srfi 1)))))
            '(cons list make-list list-copy pair? null? car cdr set-car! set-cdr! list-ref length
              append reverse map for-each member memq memv assoc assq assv caar cadr cdar cddr
              caaar caadr cadar caddr cdaar cdadr cddar cdddr caaaar caaadr caadar caaddr cadaar
              cadadr caddar cadddr cdaaar cdaadr cdadar cdaddr cddaar cddadr cdddar cddddr)))

(test-group "structure"
  (returns
   ((xcons 1 2) (2 . 1)) ((cons* 1) 1) ((cons* 1 2) (1 . 2)) ((cons* 1 2 3 '(4)) (1 2 3 4))
   ((list-tabulate 3 -) (0 -1 -2)) ((iota 0) ()) ((iota 2 5) (5 6)) ((iota 3 1 1/2) (1 3/2 2))
   ((map proper-list? (list '() '(1 . 2) ring)) (#t #f #f))
   ((map dotted-list? (list '() 5 '(1 . 2) ring)) (#f #t #t #f))
   ((map circular-list? (list '(1) (circular-list 1) (cons 0 ring))) (#f #t #t))
   ((not-pair? 1) #t) ((null-list? ring) #f) ((null-list? '()) #t)
   ((list= =) #t) ((list= < '(1) '(2) '(3)) #t) ((list= = '(1) '(1 2)) #f)
   ((map (lambda (pick) (pick (iota 10)))
         (list first second third fourth fifth sixth seventh eighth ninth tenth))
    (0 1 2 3 4 5 6 7 8 9))
   ((car+cdr '(1 . 2)) 1 2) ((take ring 3) (1 2 1)) ((drop '(1 . 2) 1) 2)
   ((take-right '(1 2 . 3) 1) (2 . 3)) ((drop-right '(1 2 . 3) 0) (1 2))
   ((take! (iota 3) 2) (0 1)) ((drop-right! (iota 3) 3) ())
   ((split-at (iota 3) 1) (0) (1 2)) ((split-at! (iota 3) 2) (0 1) (2))
   ((last '(1 2)) 2) ((last-pair '(1 2 . 3)) (2 . 3)) ((length+ ring) #f) ((length+ '(1)) 1)
   ((append!) ()) ((append! (iota 1) '() (iota 2) 9) (0 0 1 . 9))
   ((concatenate '((1) () (2) 3)) (1 2 . 3)) ((concatenate! (list (iota 1) (iota 2))) (0 0 1))
   ((reverse! (iota 3)) (2 1 0)) ((append-reverse '(1 2) 3) (2 1 . 3))
   ((append-reverse! (iota 2) '(5)) (1 0 5)) ((zip '(a b c) ring) ((a 1) (b 2) (c 1)))
   ((unzip1 '((1) (2))) (1 2)) ((unzip2 '((1 a) (2 b))) (1 2) (a b)) ((unzip3 '()) () () ())
   ((unzip4 (list (iota 4))) (0) (1) (2) (3)) ((unzip5 (list (iota 6))) (0) (1) (2) (3) (4))))

(test-group "folds"
  (returns
   ((count odd? (iota 5)) 2) ((count < '(0 5 0) ring) 2)
   ((fold cons '() '(1 2)) (2 1)) ((fold cons* '() '(a b) ring) (b 2 a 1))
   ((fold-right cons 0 '(1 2)) (1 2 . 0)) ((fold-right cons* '() '(a b) ring) (a 1 b 2))
   ((pair-fold (lambda (pair tail) (set-cdr! pair tail) pair) '() (iota 3)) (2 1 0))
   ((pair-fold cons* '() '(1 2) '(3)) ((1 2) (3))) ((pair-fold-right cons '() '(1 2)) ((1 2) (2)))
   ((reduce - 9 '()) 9) ((reduce list 9 '(1 2 3)) (3 (2 1)))
   ((reduce-right list 9 '(1 2 3)) (1 (2 3)))
   ((unfold null? car cdr '(1 2)) (1 2)) ((unfold not-pair? car cdr '(1 . 2) -) (1 . -2))
   ((unfold-right null? car cdr '(1 2)) (2 1)) ((unfold-right null? car cdr '(1) 0) (1 . 0))
   ((append-map iota '(1 0 2)) (0 0 1)) ((append-map! list '(a b) ring) (a 1 b 2))
   ((map! - (iota 2)) (0 -1)) ((map! + (iota 2) ring) (1 3)) ((map-in-order - '(1)) (-1))
   ((let ((seen '()))
      (pair-for-each (lambda (pair) (set! seen (cons pair seen))) '(1 2))
      (pair-for-each (lambda pairs (set! seen (cons pairs seen))) '(3) '(4 5))
      seen)
    (((3) (4 5)) (2) (1 2)))
   ((filter-map (lambda (x) (and (odd? x) (- x))) (iota 4)) (-1 -3))
   ((filter-map memv '(1 2) '((1) (3))) ((1)))
   ((fold-right + 0 (filter odd? (iota 20000))) 100000000)))

(test-group "searching"
  (returns
   ((filter! odd? (iota 4)) (1 3)) ((remove odd? (iota 4)) (0 2)) ((remove! even? (iota 2)) (1))
   ((partition odd? (iota 4)) (1 3) (0 2)) ((partition! odd? (iota 2)) (1) (0))
   ((find even? ring) 2) ((find even? '(1)) #f) ((find-tail odd? (iota 3)) (1 2))
   ((take-while odd? ring) (1)) ((take-while! even? (iota 2)) (0)) ((drop-while odd? '(1 2)) (2))
   ((span odd? '(1 2 3)) (1) (2 3)) ((span! even? (iota 2)) (0) (1))
   ((break even? '(1 2 3)) (1) (2 3)) ((break! odd? (iota 1)) (0) ())
   ((any odd? '()) #f) ((any even? '(2 . 3)) #t) ((any + '(1 2) ring) 2)
   ((every odd? '()) #t) ((every - '(1 2)) -2) ((every + '(1 2) ring) 4) ((every odd? ring) #f)
   ((list-index even? ring) 1) ((list-index = '(5 2) ring) 1) ((list-index odd? '(2)) #f)
   ((delete "a" '("a" b)) (b)) ((delete! 1 (iota 4) <) (0 1))
   ((delete-duplicates '(a (b) a (b) c)) (a (b) c)) ((delete-duplicates! (list 2 3 1) <) (2 1))
   ((alist-cons 1 2 '()) ((1 . 2))) ((alist-copy '((1 . 2))) ((1 . 2)))
   ((let ((entries '((1 . 2)))) (eq? (car entries) (car (alist-copy entries)))) #f)
   ((alist-delete 1 '((1) (2) (1))) ((2))) ((alist-delete! 1 (list '(0) '(2)) <) ((0)))))

(test-group "sets"
  (returns
   ((lset<= eq?) #t) ((lset<= eq? '(a) '(b a) '(a b c)) #t) ((lset<= eq? '(a b) '(a)) #f)
   ((lset= eq? '(a b) '(b a a)) #t) ((lset= eq? '(a) '(a b)) #f)
   ((lset-adjoin eq? '(a b) 'c 'a 'd 'c) (d c a b))
   ((lset-union eq?) ()) ((lset-union eq? '(a b) '(c a d)) (d c a b))
   ((lset-union! eq? '() (list 'a 'a)) (a a))
   ((lset-intersection eq? '(a b a c) '(a c) '(b a)) (a a))
   ((lset-intersection! = (iota 3) '(1)) (1))
   ((lset-difference = (iota 4) '(1) '(3)) (0 2)) ((lset-difference! < (iota 4) '(2)) (2 3))
   ((lset= = (lset-xor = '(1 2) '(2 3) '(3 4)) '(1 4)) #t) ((lset-xor! =) ())
   ((lset-diff+intersection = (iota 3) '(1)) (0 2) (1))
   ((lset-diff+intersection! = (iota 1)) (0) ())))

(test-group "errors name the procedure"
  (returns
   ((message (fold + 0 5)) "fold: expected a list, got")
   ((message (filter! odd? '(1 . 2))) "filter!: expected a list, got")
   ((message (take '(1) 2)) "take: expected a list of at least 2 elements, got")
   ((message (third '(1))) "third: expected a list of at least 3 elements, got")
   ((message (last ring)) "last: expected a list that ends, got")
   ((message (iota -1)) "iota: expected an exact integer that is not negative, got")))

(test-end)
