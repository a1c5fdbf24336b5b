;;; Constructors

;;> (xcons rest first) is (cons first rest).
(define (xcons tail head) (cons head tail))

;;> (cons* obj ... tail) makes a list of the objs that ends in tail.
(define cons*
  (case-lambda
    ((a b) (cons a b))
    ((a b c) (cons a (cons b c)))
    ((head . rest)
     (let next ((head head) (rest rest))
       (if (null? rest) head (cons head (next (car rest) (cdr rest))))))))

;;> (list-tabulate n procedure) lists the results of procedure on 0 up to n.
(define (list-tabulate count make)
  (check-count 'list-tabulate count)
  (do ((index (- count 1) (- index 1))
       (items '() (cons (make index) items)))
      ((< index 0) items)))

;;> (circular-list obj ...) makes a list that repeats its arguments without end.
(define (circular-list . items)
  (let ((ring (list-copy items)))
    (when (pair? ring) (set-cdr! (last-pair ring) ring))
    ring))

;;> (iota count [start [step]]) lists count numbers, by default 0, 1, 2 and so on.
(define iota
  (case-lambda
    ((count) (iota count 0 1))
    ((count start) (iota count start 1))
    ((count start step)
     (check-count 'iota count)
     (unless (number? start) (%wrong-type 'iota "a number" start))
     (unless (number? step) (%wrong-type 'iota "a number" step))
     (list-tabulate count (lambda (index) (+ start (* index step)))))))

;;; Predicates

;; The number of pairs in a chain, or #f if it is circular (Floyd's two walkers).
(define (count-pairs items)
  (let next ((fast items) (slow items) (count 0))
    (cond ((not (pair? fast)) count)
          ((not (pair? (cdr fast))) (+ count 1))
          ((eq? (cddr fast) (cdr slow)) #f)
          (else (next (cddr fast) (cdr slow) (+ count 2))))))

;;> (circular-list? obj) says whether obj is a list without an end.
(define (circular-list? x) (not (count-pairs x)))
;;> (dotted-list? obj) says whether following the cdrs of obj ends in something other than the empty
;;>   list.
(define (dotted-list? x) (not (or (list? x) (circular-list? x))))
;;> (not-pair? obj) says whether obj is no pair.
(define (not-pair? x) (not (pair? x)))
;;> (null-list? list) says whether list is empty; what is no list is an error.
(define (null-list? items) (end? 'null-list? items))

;; Whether `related?` holds between each item and the next.
(define (chained? related? items)
  (or (null? items)
      (null? (cdr items))
      (and (related? (car items) (cadr items)) (chained? related? (cdr items)))))

;;> (list= same? list ...) says whether the lists have the same length and the same elements.
(define (list= same? . lists)
  (in-own-frame
   (chained? (lambda (lefts rights)
               (and (= (length (finite 'list= lefts)) (length (finite 'list= rights)))
                    (every same? lefts rights)
                    #t))
             lists)))

;;; Selectors

(define (too-short who count items)
  (%wrong-type who
               (string-append "a list of at least " (number->string count)
                              (if (= count 1) " element" " elements"))
               items))

(define (element who position items)
  (let next ((rest items) (left position))
    (cond ((not (pair? rest)) (too-short who position items))
          ((= left 1) (car rest))
          (else (next (cdr rest) (- left 1))))))

;;> (first list) returns its first element.
(define (first items) (if (pair? items) (car items) (too-short 'first 1 items)))
;;> (second list) returns its second element.
(define (second items) (element 'second 2 items))
;;> (third list) returns its third element.
(define (third items) (element 'third 3 items))
;;> (fourth list) returns its fourth element.
(define (fourth items) (element 'fourth 4 items))
;;> (fifth list) returns its fifth element.
(define (fifth items) (element 'fifth 5 items))
;;> (sixth list) returns its sixth element.
(define (sixth items) (element 'sixth 6 items))
;;> (seventh list) returns its seventh element.
(define (seventh items) (element 'seventh 7 items))
;;> (eighth list) returns its eighth element.
(define (eighth items) (element 'eighth 8 items))
;;> (ninth list) returns its ninth element.
(define (ninth items) (element 'ninth 9 items))
;;> (tenth list) returns its tenth element.
(define (tenth items) (element 'tenth 10 items))

;;> (car+cdr pair) returns its car and its cdr.
(define (car+cdr pair)
  (if (pair? pair) (values (car pair) (cdr pair)) (%wrong-type 'car+cdr "a pair" pair)))

(define (suffix who items count)
  (check-count who count)
  (let next ((rest items) (left count))
    (cond ((= left 0) rest)
          ((pair? rest) (next (cdr rest) (- left 1)))
          (else (too-short who count items)))))

(define (prefix who items count)
  (check-count who count)
  (let next ((rest items) (left count))
    (cond ((= left 0) '())
          ((pair? rest) (cons (car rest) (next (cdr rest) (- left 1))))
          (else (too-short who count items)))))

(define (prefix! who items count)
  (suffix who items count)
  (cond ((= count 0) '())
        (else (set-cdr! (list-tail items (- count 1)) '())
              items)))

;; How many pairs come before the last `count`.
(define (count-before who items count)
  (check-count who count)
  (let ((all (or (count-pairs items) (%wrong-type who "a list that ends" items))))
    (if (< all count) (too-short who count items) (- all count))))

;;> (take list k) returns a new list of the first k elements.
(define (take items count) (prefix 'take items count))
;;> (take! list k) is take, but may reuse the pairs that it is given.
(define (take! items count) (prefix! 'take! items count))
;;> (drop list k) returns the tail after the first k elements.
(define (drop items count) (suffix 'drop items count))
;;> (take-right list k) returns the tail of the last k elements.
(define (take-right items count) (list-tail items (count-before 'take-right items count)))
;;> (drop-right list k) returns a new list of all but the last k elements.
(define (drop-right items count) (take items (count-before 'drop-right items count)))
;;> (drop-right! list k) is drop-right, but may reuse the pairs that it is given.
(define (drop-right! items count) (take! items (count-before 'drop-right! items count)))

;;> (split-at list k) returns the first k elements and the rest.
(define (split-at items count)
  (let ((rest (suffix 'split-at items count)))
    (values (take items count) rest)))

;;> (split-at! list k) is split-at, but may reuse the pairs that it is given.
(define (split-at! items count)
  (let ((rest (suffix 'split-at! items count)))
    (values (take! items count) rest)))

(define (final-pair who items) (list-tail items (count-before who items 1)))
;;> (last-pair list) returns its last pair.
(define (last-pair items) (final-pair 'last-pair items))
;;> (last list) returns its last element.
(define (last items) (car (final-pair 'last items)))

;;; Whole lists

;;> (length+ list) returns its length, or #f if it is circular.
(define (length+ items)
  (and (count-pairs items) (length (finite 'length+ items))))

;; Joins the lists from the right. The last may be any object.
(define (join who attach lists)
  (cond ((null? lists) '())
        ((null? (cdr lists)) (car lists))
        (else (attach (finite who (car lists)) (join who attach (cdr lists))))))

(define (attach! items tail)
  (cond ((null? items) tail)
        (else (set-cdr! (last-pair items) tail)
              items)))

;;> (append! list ...) is append, but may reuse the pairs of the lists.
(define (append! . lists) (join 'append! attach! lists))
;;> (concatenate lists) appends a list of lists.
(define (concatenate lists) (join 'concatenate append (finite 'concatenate lists)))
;;> (concatenate! lists) is concatenate, but may reuse the pairs that it is given.
(define (concatenate! lists) (join 'concatenate! attach! (finite 'concatenate! lists)))

;;> (append-reverse list tail) is (append (reverse list) tail).
(define (append-reverse items tail)
  (do ((rest (finite 'append-reverse items) (cdr rest))
       (tail tail (cons (car rest) tail)))
      ((null? rest) tail)))

(define (turn-onto! items tail)
  (if (null? items)
      tail
      (let ((rest (cdr items)))
        (set-cdr! items tail)
        (turn-onto! rest items))))

;;> (append-reverse! list tail) is append-reverse, but may reuse the pairs that it is given.
(define (append-reverse! items tail) (turn-onto! (finite 'append-reverse! items) tail))
;;> (reverse! list) is reverse, but may reuse the pairs of the list.
(define (reverse! items) (turn-onto! (finite 'reverse! items) '()))

;;> (zip list ...) lists the first elements of all, then the second ones, and so on.
(define (zip items . more)
  (let next ((lists (cons items more)))
    (if (any-end? 'zip lists) '() (cons (cars lists '()) (next (cdrs lists))))))

(define (columns who count rows)
  (finite who rows)
  (apply values
         (list-tabulate count
                        (lambda (index) (map (lambda (row) (element who (+ index 1) row)) rows)))))

;;> (unzip1 lists) lists the first element of each.
(define (unzip1 rows) (columns 'unzip1 1 rows))
;;> (unzip2 lists) returns two lists: of their first and of their second elements.
(define (unzip2 rows) (columns 'unzip2 2 rows))
;;> (unzip3 lists) returns three lists, one for each of their first three places.
(define (unzip3 rows) (columns 'unzip3 3 rows))
;;> (unzip4 lists) returns four lists, one for each of their first four places.
(define (unzip4 rows) (columns 'unzip4 4 rows))
;;> (unzip5 lists) returns five lists, one for each of their first five places.
(define (unzip5 rows) (columns 'unzip5 5 rows))
