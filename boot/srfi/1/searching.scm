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

(define-twins (filter filter!) who
  ((wanted? items) (select who (item items) (wanted? item))))

(define-twins (remove remove!) who
  ((unwanted? items) (select who (item items) (not (unwanted? item)))))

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

(define (find wanted? items)
  (let ((rest (skip-until 'find (item items) (wanted? item))))
    (and (pair? rest) (car rest))))

(define (find-tail wanted? items)
  (let ((rest (skip-until 'find-tail (item items) (wanted? item))))
    (and (pair? rest) rest)))

(define (drop-while unwanted? items)
  (skip-until 'drop-while (item items) (not (unwanted? item))))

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

(define-twins (span span!) who
  ((wanted? items) (split-where who (lambda (item) (not (wanted? item))) items)))

(define-twins (break break!) who
  ((boundary? items) (split-where who boundary? items)))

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

(define-quantifier any or)
(define-quantifier every and)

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

(define-twins (delete-duplicates delete-duplicates!) who
  ((items) (keep-unseen who member items))
  ((items same?) (keep-unseen who (lambda (item kept) (repeats? same? item kept)) items)))

;;; Association lists

(define (alist-cons key datum entries) (cons (cons key datum) entries))

(define (key-of who entry)
  (if (pair? entry) (car entry) (%wrong-type who "a pair in the association list" entry)))

(define (alist-copy entries)
  (map (lambda (entry) (cons (key-of 'alist-copy entry) (cdr entry)))
       (finite 'alist-copy entries)))

(define (without-key who key entries same?)
  (select who (entry (finite who entries)) (not (same? key (key-of who entry)))))

(define-twins (alist-delete alist-delete!) who
  ((key entries) (without-key who key entries equal?))
  ((key entries same?) (without-key who key entries same?)))
