;;; Filtering

;; The elements, each in turn named `item`, for which `test` is true.
(define-syntax select
  (syntax-rules ()
    ((_ who (item items) test)
     (let next ((rest items))
       (if (end? who rest)
           '()
           (let ((item (car rest)))
             (if test (cons item (next (cdr rest))) (next (cdr rest)))))))))

;;> (filter keep? list) lists the elements that keep? accepts.
;;> (filter! keep? list) is filter, but may reuse the pairs that it is given.
(define-twins (filter filter!) who
  ((wanted? items) (select who (item items) (wanted? item))))

;;> (remove drop? list) lists the elements that drop? rejects.
;;> (remove! drop? list) is remove, but may reuse the pairs that it is given.
(define-twins (remove remove!) who
  ((unwanted? items) (select who (item items) (not (unwanted? item)))))

;;> (partition wanted? list) returns the elements that wanted? accepts, and the others.
;;> (partition! wanted? list) is partition, but may reuse the pairs that it is given.
(define-twins (partition partition!) who
  ((wanted? items)
   (let next ((rest items) (in '()) (out '()))
     (cond ((end? who rest) (values (reverse in) (reverse out)))
           ((wanted? (car rest)) (next (cdr rest) (cons (car rest) in) out))
           (else (next (cdr rest) in (cons (car rest) out)))))))

;;; Searching

;; The first tail whose car, named `item`, makes `test` true; or the empty list.
(define-syntax skip-until
  (syntax-rules ()
    ((_ who (item items) test)
     (let next ((rest items))
       (if (or (end? who rest) (let ((item (car rest))) test)) rest (next (cdr rest)))))))

;;> (find wanted? list) returns the first element that wanted? accepts, or #f.
(define (find wanted? items)
  (let ((rest (skip-until 'find (item items) (wanted? item))))
    (and (pair? rest) (car rest))))

;;> (find-tail wanted? list) returns the first tail whose car wanted? accepts, or #f.
(define (find-tail wanted? items)
  (let ((rest (skip-until 'find-tail (item items) (wanted? item))))
    (and (pair? rest) rest)))

;;> (drop-while unwanted? list) returns the tail from the first element that unwanted? rejects.
(define (drop-while unwanted? items)
  (skip-until 'drop-while (item items) (not (unwanted? item))))

;;> (take-while wanted? list) lists the elements before the first that wanted? rejects.
;;> (take-while! wanted? list) is take-while, but may reuse the pairs that it is given.
(define-twins (take-while take-while!) who
  ((wanted? items)
   (let next ((rest items))
     (if (or (end? who rest) (not (wanted? (car rest))))
         '()
         (cons (car rest) (next (cdr rest)))))))

(define (split-where who boundary? items)
  (do ((rest items (cdr rest))
       (before '() (cons (car rest) before)))
      ((or (end? who rest) (boundary? (car rest))) (values (reverse before) rest))))

;;> (span wanted? list) returns the elements before the first that wanted? rejects, and the rest.
;;> (span! wanted? list) is span, but may reuse the pairs that it is given.
(define-twins (span span!) who
  ((wanted? items) (split-where who (lambda (item) (not (wanted? item))) items)))

;;> (break boundary? list) returns the elements before the first that boundary? accepts, and the
;;>   rest.
;;> (break! boundary? list) is break, but may reuse the pairs that it is given.
(define-twins (break break!) who
  ((boundary? items) (in-own-frame (split-where who boundary? items))))

;; `connective` is `or` or `and`. The call on the last elements is a tail call.
(define-syntax define-quantifier
  (syntax-rules ()
    ((_ name connective)
     (define name
       (case-lambda
         ((test items)
          (if (end? 'name items)
              (connective)
              (let next ((head (car items)) (rest (cdr items)))
                (if (pair? rest)
                    (connective (test head) (next (car rest) (cdr rest)))
                    (if (null? rest)
                        (test head)
                        (connective (test head) (%wrong-type 'name "a list" rest)))))))
         ((test items . more)
          (if (any-end? 'name (cons items more))
              (connective)
              (let next ((lists (cons items more)))
                (let ((heads (cars lists '())) (tails (cdrs lists)))
                  (if (any-end? 'name tails)
                      (apply test heads)
                      (connective (apply test heads) (next tails))))))))))))

;;> (any test list ...) returns the first true result of test on the elements, or #f.
(define-quantifier any or)
;;> (every test list ...) returns #f if test rejects an element, and else its last result or #t.
(define-quantifier every and)

;;> (list-index wanted? list ...) returns the index of the first element that wanted? accepts, or
;;>   #f.
(define list-index
  (case-lambda
    ((wanted? items)
     (let next ((rest items) (index 0))
       (cond ((end? 'list-index rest) #f)
             ((wanted? (car rest)) index)
             (else (next (cdr rest) (+ index 1))))))
    ((wanted? items . more)
     (let next ((lists (cons items more)) (index 0))
       (cond ((any-end? 'list-index lists) #f)
             ((apply wanted? (cars lists '())) index)
             (else (next (cdrs lists) (+ index 1))))))))

;;; Deleting

;;> (delete obj list [same?]) lists the elements that are not equal? to obj.
;;> (delete! obj list [same?]) is delete, but may reuse the pairs that it is given.
(define-twins (delete delete!) who
  ((x items) (select who (item (finite who items)) (not (equal? x item))))
  ((x items same?) (select who (item items) (not (same? x item)))))

;; `seen?` takes an element and those kept so far, the latest first.
(define (keep-unseen who seen? items)
  (reverse (fold (lambda (item kept) (if (seen? item kept) kept (cons item kept)))
                 '()
                 (finite who items))))

;; Whether the item is among `earlier`, whose elements are the first argument of `same?`.
(define (repeats? same? item earlier)
  (any (lambda (old) (same? old item)) earlier))

;;> (delete-duplicates list [same?]) lists the elements that equal no earlier one.
;;> (delete-duplicates! list [same?]) is delete-duplicates, but may reuse the pairs that it is
;;>   given.
(define-twins (delete-duplicates delete-duplicates!) who
  ((items) (keep-unseen who member items))
  ((items same?) (keep-unseen who (lambda (item kept) (repeats? same? item kept)) items)))

;;; Association lists

;;> (alist-cons key datum alist) puts a new entry in front of alist.
(define (alist-cons key datum entries) (cons (cons key datum) entries))

(define (key-of who entry)
  (if (pair? entry) (car entry) (%wrong-type who "a pair in the association list" entry)))

;;> (alist-copy alist) copies the list and each of its entries.
(define (alist-copy entries)
  (map (lambda (entry) (cons (key-of 'alist-copy entry) (cdr entry)))
       (finite 'alist-copy entries)))

(define (without-key who key entries same?)
  (select who (entry (finite who entries)) (not (same? key (key-of who entry)))))

;;> (alist-delete key alist [same?]) lists the entries with other keys.
;;> (alist-delete! key alist [same?]) is alist-delete, but may reuse the pairs that it is given.
(define-twins (alist-delete alist-delete!) who
  ((key entries) (without-key who key entries equal?))
  ((key entries same?) (in-own-frame (without-key who key entries same?))))
