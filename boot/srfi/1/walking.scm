;; What the procedures of SRFI 1 share. `who` is the name that an error gives.

;; Whether the list has ended.
(define-syntax end?
  (syntax-rules ()
    ((_ who rest) (if (pair? rest) #f (if (null? rest) #t (%wrong-type who "a list" rest))))))

(define (any-end? who lists)
  (and (pair? lists)
       (or (end? who (car lists)) (any-end? who (cdr lists)))))

;; The first element of each list, followed by `tail`.
(define (cars lists tail)
  (if (null? lists) tail (cons (caar lists) (cars (cdr lists) tail))))

(define (cdrs lists)
  (if (null? lists) '() (cons (cdar lists) (cdrs (cdr lists)))))

;; For a walk that would never end on a circular list, and calls nothing that could leave it.
(define (finite who items)
  (if (list? items) items (%wrong-type who "a list" items)))

(define (check-count who count)
  (unless (and (exact-integer? count) (>= count 0))
    (%wrong-type who "an exact integer that is not negative" count)))

;; Defines a procedure and its linear-update twin alike. In the body, `who` is the name.
(define-syntax define-twins
  (syntax-rules ()
    ((_ (name name!) who (formals body ...) ...)
     (begin (define name (case-lambda (formals (let ((who 'name)) body ...)) ...))
            (define name! (case-lambda (formals (let ((who 'name!)) body ...)) ...))))))
