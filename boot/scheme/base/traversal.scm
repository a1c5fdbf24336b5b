;; Procedures that walk a sequence and call another procedure. None changes a result that it has
;; begun to build, so a continuation captured on the way can be entered again.

(define (end-of-list who rest whole)
  (if (null? rest) '() (%wrong-type who "a list" whole)))

(define (cars lists)
  (if (null? lists) '() (cons (caar lists) (cars (cdr lists)))))

(define (cdrs lists)
  (if (null? lists) '() (cons (cdar lists) (cdrs (cdr lists)))))

;; Whether every list has another element.
(define (all-go-on? who lists)
  (cond ((null? lists) #t)
        ((pair? (car lists)) (all-go-on? who (cdr lists)))
        (else (end-of-list who (car lists) (car lists)) #f)))

;;> (map procedure list ...) lists the results of procedure on the elements, as far as the shortest
;;>   list goes.
(define map
  (case-lambda
    ((procedure items)
     (let next ((rest items))
       (if (pair? rest)
           (let ((head (procedure (car rest))))
             (cons head (next (cdr rest))))
           (end-of-list 'map rest rest))))
    ((procedure lefts rights)
     (let next ((lefts lefts) (rights rights))
       (cond ((not (pair? lefts)) (end-of-list 'map lefts lefts))
             ((not (pair? rights)) (end-of-list 'map rights rights))
             (else (let ((head (procedure (car lefts) (car rights))))
                     (cons head (next (cdr lefts) (cdr rights))))))))
    ((procedure first second . more)
     (let next ((lists (cons first (cons second more))))
       (if (all-go-on? 'map lists)
           (let ((head (apply procedure (cars lists))))
             (cons head (next (cdrs lists))))
           '())))))

;;> (for-each procedure list ...) calls procedure on the elements, in order.
(define for-each
  (case-lambda
    ((procedure items)
     (let next ((rest items))
       (cond ((pair? rest) (procedure (car rest)) (next (cdr rest)))
             ((not (null? rest)) (%wrong-type 'for-each "a list" rest)))))
    ((procedure lefts rights)
     (let next ((lefts lefts) (rights rights))
       (if (and (pair? lefts) (pair? rights))
           (begin (procedure (car lefts) (car rights))
                  (next (cdr lefts) (cdr rights)))
           (when (all-go-on? 'for-each (list lefts rights))))))
    ((procedure first second . more)
     (let next ((lists (cons first (cons second more))))
       (when (all-go-on? 'for-each lists)
         (apply procedure (cars lists))
         (next (cdrs lists)))))))

;; Defines the map and the for-each of an indexed sequence.
(define-syntax define-traversals
  (syntax-rules ()
    ((_ map-name for-each-name sequence? description size ref ->list list->)
     (begin
       (define (as-lists who sequences)
         (map (lambda (sequence)
                (if (sequence? sequence) (->list sequence) (%wrong-type who description sequence)))
              sequences))
       (define map-name
         (case-lambda
           ((procedure sequence)
            (expect map-name sequence? description sequence)
            (let next ((index 0) (results '()))
              (if (< index (size sequence))
                  (next (+ index 1) (cons (procedure (ref sequence index)) results))
                  (list-> (reverse results)))))
           ((procedure first . more)
            (list-> (apply map procedure (as-lists 'map-name (cons first more)))))))
       (define for-each-name
         (case-lambda
           ((procedure sequence)
            (expect for-each-name sequence? description sequence)
            (do ((count (size sequence))
                 (index 0 (+ index 1)))
                ((= index count))
              (procedure (ref sequence index))))
           ((procedure first . more)
            (in-own-frame
             (apply for-each procedure (as-lists 'for-each-name (cons first more)))))))))))

;;> (vector-map procedure vector ...) makes a vector of the results of procedure on the elements.
(define-traversals vector-map vector-for-each
  vector? "a vector" vector-length vector-ref vector->list list->vector)

;;> (string-map procedure string ...) makes a string of the results of procedure on the characters.
(define-traversals string-map string-for-each
  string? "a string" string-length string-ref string->list list->string)

;;> (member obj list [same?]) returns the first tail whose car is equal? to obj, or #f.
(define member
  (case-lambda
    ((item items) (%member item items))
    ((item items same?)
     (let next ((rest items))
       (cond ((not (pair? rest)) (end-of-list 'member rest items) #f)
             ((same? item (car rest)) rest)
             (else (next (cdr rest))))))))

;;> (assoc key alist [same?]) returns the first entry whose car is equal? to key, or #f.
(define assoc
  (case-lambda
    ((key entries) (%assoc key entries))
    ((key entries same?)
     (let next ((rest entries))
       (cond ((not (pair? rest)) (end-of-list 'assoc rest entries) #f)
             ((not (pair? (car rest))) (%wrong-type 'assoc "a list of pairs" entries))
             ((same? key (caar rest)) (car rest))
             (else (next (cdr rest))))))))
