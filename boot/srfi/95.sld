;; SRFI 95: sorting and merging. All of it is stable, and calls a key procedure at most once for
;; each element. `sort` and `merge` change no pair, not even their own, so a continuation captured
;; in `less?` or `key` can be entered again. Vectors and strings stand for the SRFI's arrays.
(define-library (srfi 95)
  (import (midden core) (only (midden core dynamic) in-own-frame) (only (scheme base) map))
  (export sorted? merge merge! sort sort!)
  (begin
    (define (elements who sequence)
      (cond ((list? sequence) sequence)
            ((vector? sequence) (vector->list sequence))
            ((string? sequence) (string->list sequence))
            (else (%wrong-type who "a list, a vector or a string" sequence))))

    (define (check-procedure who procedure)
      (unless (procedure? procedure) (%wrong-type who "a procedure" procedure)))

    ;; Of two equal elements, the left one comes first.
    (define (merge-lists lefts rights less?)
      (cond ((null? lefts) (list-copy rights))
            ((null? rights) (list-copy lefts))
            ((less? (car rights) (car lefts))
             (cons (car rights) (merge-lists lefts (cdr rights) less?)))
            (else (cons (car lefts) (merge-lists (cdr lefts) rights less?)))))

    (define (reverse-onto items tail)
      (if (null? items) tail (reverse-onto (cdr items) (cons (car items) tail))))

    ;; Merging onto an accumulator needs no stack, but turns the order round. So the levels of the
    ;; sort alternate between rising and falling runs.
    (define-syntax define-reversing-merge
      (syntax-rules ()
        ((_ (name left right less?) right-first?)
         (define (name lefts rights less?)
           (let next ((lefts lefts) (rights rights) (merged '()))
             (cond ((null? lefts) (reverse-onto rights merged))
                   ((null? rights) (reverse-onto lefts merged))
                   (else (let ((left (car lefts)) (right (car rights)))
                           (if right-first?
                               (next lefts (cdr rights) (cons right merged))
                               (next (cdr lefts) rights (cons left merged)))))))))))

    (define-reversing-merge (merge-rising left right less?) (less? right left))
    (define-reversing-merge (merge-falling left right less?) (not (less? right left)))

    ;; The `count` elements of the vector from `start`, as a sorted list or the reverse of one.
    (define (run items start count rising? less?)
      (cond ((> count 2)
             (let* ((half (quotient count 2))
                    (lefts (run items start half (not rising?) less?))
                    (rights (run items (+ start half) (- count half) (not rising?) less?)))
               (if rising? (merge-falling lefts rights less?) (merge-rising lefts rights less?))))
            ((= count 2)
             (let ((left (vector-ref items start)) (right (vector-ref items (+ start 1))))
               (if (eq? rising? (not (less? right left))) (list left right) (list right left))))
            ((= count 1) (list (vector-ref items start)))
            (else '())))

    (define (sort-list items less?)
      (let ((items (list->vector items)))
        (run items 0 (vector-length items) #t less?)))

    (define (with-keys key items) (map (lambda (item) (cons (key item) item)) items))
    (define (by-key less?) (lambda (a b) (less? (car a) (car b))))

    (define (sorted-elements who sequence less? key)
      (let ((items (elements who sequence)))
        (if key
            (map cdr (sort-list (with-keys key items) (by-key less?)))
            (sort-list items less?))))

    (define (merged-elements who lefts rights less? key)
      (unless (list? lefts) (%wrong-type who "a list" lefts))
      (unless (list? rights) (%wrong-type who "a list" rights))
      (if key
          (map cdr (merge-lists (with-keys key lefts) (with-keys key rights) (by-key less?)))
          (merge-lists lefts rights less?)))

    (define (overwrite! pairs items)
      (unless (null? items)
        (set-car! pairs (car items))
        (overwrite! (cdr pairs) (cdr items))))

    (define (final-pair items)
      (if (null? (cdr items)) items (final-pair (cdr items))))

    ;; Lists that share a tail have too few pairs between them, and would close a circle.
    (define (join! lefts rights)
      (cond ((null? lefts) rights)
            ((null? rights) lefts)
            (else (let ((end (final-pair lefts)))
                    (set-cdr! end (if (eq? end (final-pair rights)) (list-copy rights) rights))
                    lefts))))

    ;; In the body, `key` is #f if none was given.
    (define-syntax define-keyed
      (syntax-rules ()
        ((_ (name sequence ... less? key) body ...)
         (define name
           (case-lambda
             ((sequence ... less?) (name sequence ... less? #f))
             ((sequence ... less? key)
              (check-procedure 'name less?)
              (when key (check-procedure 'name key))
              body ...))))))

    ;;> (sorted? sequence less? [key]) says whether no element is less than the one before it.
    (define-keyed (sorted? sequence less? key)
      (let ((items (elements 'sorted? sequence)))
        (or (null? items)
            (let next ((keys (if key (map key items) items)))
              (or (null? (cdr keys))
                  (and (not (less? (cadr keys) (car keys)))
                       (next (cdr keys))))))))

    ;;> (merge list1 list2 less? [key]) merges two sorted lists into a new one.
    (define-keyed (merge lefts rights less? key)
      (in-own-frame (merged-elements 'merge lefts rights less? key)))

    ;;> (merge! list1 list2 less? [key]) is merge, but builds its result from the lists' own pairs.
    (define-keyed (merge! lefts rights less? key)
      (let* ((merged (merged-elements 'merge! lefts rights less? key))
             (pairs (join! lefts rights)))
        (overwrite! pairs merged)
        pairs))

    ;;> (sort sequence less? [key]) returns a sorted list, vector or string; equal elements keep
    ;;>   their order.
    (define-keyed (sort sequence less? key)
      (let ((sorted (sorted-elements 'sort sequence less? key)))
        (cond ((vector? sequence) (list->vector sorted))
              ((string? sequence) (list->string sorted))
              (else sorted))))

    ;; Nothing is stored until the order is known, so an error in `less?` loses no element.
    ;;> (sort! sequence less? [key]) sorts in place, and returns the sequence.
    (define-keyed (sort! sequence less? key)
      (let ((sorted (sorted-elements 'sort! sequence less? key)))
        (cond ((vector? sequence) (vector-copy! sequence 0 (list->vector sorted)))
              ((string? sequence) (string-copy! sequence 0 (list->string sorted)))
              (else (overwrite! sequence sorted)))
        sequence))))
