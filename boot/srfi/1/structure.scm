;;; Constructors

(define (xcons tail head) (cons head tail))

(define cons*
  (case-lambda
    ((a b) (cons a b))
    ((a b c) (cons a (cons b c)))
    ((head . rest)
     (let next ((head head) (rest rest))
       (if (null? rest) head (cons head (next (car rest) (cdr rest))))))))

(define (list-tabulate count make)
  (check-count 'list-tabulate count)
  (do ((index (- count 1) (- index 1))
       (items '() (cons (make index) items)))
      ((< index 0) items)))

(define (circular-list . items)
  (let ((ring (list-copy items)))
    (when (pair? ring) (set-cdr! (last-pair ring) ring))
    ring))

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

(define (circular-list? x) (not (count-pairs x)))
(define (dotted-list? x) (not (or (list? x) (circular-list? x))))
(define (not-pair? x) (not (pair? x)))
(define (null-list? items) (end? 'null-list? items))

;; Whether `related?` holds between each item and the next.
(define (chained? related? items)
  (or (null? items)
      (null? (cdr items))
      (and (related? (car items) (cadr items)) (chained? related? (cdr items)))))

(define (list= same? . lists)
  (chained? (lambda (lefts rights)
              (and (= (length (finite 'list= lefts)) (length (finite 'list= rights)))
                   (every same? lefts rights)
                   #t))
            lists))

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

(define (first items) (if (pair? items) (car items) (too-short 'first 1 items)))
(define (second items) (element 'second 2 items))
(define (third items) (element 'third 3 items))
(define (fourth items) (element 'fourth 4 items))
(define (fifth items) (element 'fifth 5 items))
(define (sixth items) (element 'sixth 6 items))
(define (seventh items) (element 'seventh 7 items))
(define (eighth items) (element 'eighth 8 items))
(define (ninth items) (element 'ninth 9 items))
(define (tenth items) (element 'tenth 10 items))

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

(define (take items count) (prefix 'take items count))
(define (take! items count) (prefix! 'take! items count))
(define (drop items count) (suffix 'drop items count))
(define (take-right items count) (list-tail items (count-before 'take-right items count)))
(define (drop-right items count) (take items (count-before 'drop-right items count)))
(define (drop-right! items count) (take! items (count-before 'drop-right! items count)))

(define (split-at items count)
  (let ((rest (suffix 'split-at items count)))
    (values (take items count) rest)))

(define (split-at! items count)
  (let ((rest (suffix 'split-at! items count)))
    (values (take! items count) rest)))

(define (final-pair who items) (list-tail items (count-before who items 1)))
(define (last-pair items) (final-pair 'last-pair items))
(define (last items) (car (final-pair 'last items)))

;;; Whole lists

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

(define (append! . lists) (join 'append! attach! lists))
(define (concatenate lists) (join 'concatenate append (finite 'concatenate lists)))
(define (concatenate! lists) (join 'concatenate! attach! (finite 'concatenate! lists)))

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

(define (append-reverse! items tail) (turn-onto! (finite 'append-reverse! items) tail))
(define (reverse! items) (turn-onto! (finite 'reverse! items) '()))

(define (zip items . more)
  (let next ((lists (cons items more)))
    (if (any-end? 'zip lists) '() (cons (cars lists '()) (next (cdrs lists))))))

(define (columns who count rows)
  (finite who rows)
  (apply values
         (list-tabulate count
                        (lambda (index) (map (lambda (row) (element who (+ index 1) row)) rows)))))

(define (unzip1 rows) (columns 'unzip1 1 rows))
(define (unzip2 rows) (columns 'unzip2 2 rows))
(define (unzip3 rows) (columns 'unzip3 3 rows))
(define (unzip4 rows) (columns 'unzip4 4 rows))
(define (unzip5 rows) (columns 'unzip5 5 rows))
