;; Folding, unfolding and mapping. Each has a clause of its own for one list, which the compiler
;; can inline.

;;> (fold combine seed list ...) calls (combine element ... result) from the left, starting from
;;>   seed.
(define fold
  (case-lambda
    ((combine seed items)
     (let next ((rest items) (seed seed))
       (if (end? 'fold rest) seed (next (cdr rest) (combine (car rest) seed)))))
    ((combine seed items . more)
     (let next ((lists (cons items more)) (seed seed))
       (if (any-end? 'fold lists)
           seed
           (next (cdrs lists) (apply combine (cars lists (list seed)))))))))

;;> (fold-right combine seed list ...) calls (combine element ... result) from the right, starting
;;>   from seed.
(define fold-right
  (case-lambda
    ((combine seed items)
     (let next ((rest items))
       (if (end? 'fold-right rest) seed (combine (car rest) (next (cdr rest))))))
    ((combine seed items . more)
     (let next ((lists (cons items more)))
       (if (any-end? 'fold-right lists)
           seed
           (apply combine (cars lists (list (next (cdrs lists))))))))))

;; The tails are taken before the call, which may therefore change the pairs.
(define (fold-pairs who combine seed items more)
  (if (null? more)
      (let next ((rest items) (seed seed))
        (if (end? who rest)
            seed
            (let ((tail (cdr rest)))
              (next tail (combine rest seed)))))
      (let next ((lists (cons items more)) (seed seed))
        (if (any-end? who lists)
            seed
            (let ((tails (cdrs lists)))
              (next tails (apply combine (append lists (list seed)))))))))

;;> (pair-fold combine seed list ...) is fold on the tails instead of the elements.
(define (pair-fold combine seed items . more)
  (in-own-frame (fold-pairs 'pair-fold combine seed items more)))

;;> (pair-fold-right combine seed list ...) is fold-right on the tails instead of the elements.
(define (pair-fold-right combine seed items . more)
  (let next ((lists (cons items more)))
    (if (any-end? 'pair-fold-right lists)
        seed
        (apply combine (append lists (list (next (cdrs lists))))))))

;;> (pair-for-each procedure list ...) calls procedure on each tail that is a pair.
(define pair-for-each
  (case-lambda
    ((visit items)
     (fold-pairs 'pair-for-each (lambda (pair nothing) (visit pair) nothing) (if #f #f) items '()))
    ((visit items . more)
     (let next ((lists (cons items more)))
       (unless (any-end? 'pair-for-each lists)
         (let ((tails (cdrs lists)))
           (apply visit lists)
           (next tails)))))))

;;> (reduce combine identity list) folds from the left, starting from the first element; identity is
;;>   for the empty list.
(define (reduce combine identity items)
  (if (end? 'reduce items)
      identity
      (let next ((rest (cdr items)) (seed (car items)))
        (if (end? 'reduce rest) seed (next (cdr rest) (combine (car rest) seed))))))

;;> (reduce-right combine identity list) folds from the right, starting from the last element;
;;>   identity is for the empty list.
(define (reduce-right combine identity items)
  (if (end? 'reduce-right items)
      identity
      (let next ((head (car items)) (rest (cdr items)))
        (if (end? 'reduce-right rest) head (combine head (next (car rest) (cdr rest)))))))

;;> (count wanted? list ...) counts the elements that wanted? accepts.
(define count
  (case-lambda
    ((wanted? items)
     (do ((rest items (cdr rest))
          (total 0 (if (wanted? (car rest)) (+ total 1) total)))
         ((end? 'count rest) total)))
    ((wanted? items . more)
     (count values (map-across 'count wanted? (cons items more))))))

;;> (unfold stop? element next seed [make-tail]) lists the element of each seed until stop? accepts
;;>   one.
(define unfold
  (case-lambda
    ((stop? mapper successor seed) (unfold stop? mapper successor seed (lambda (seed) '())))
    ((stop? mapper successor seed make-tail)
     (let next ((seed seed))
       (if (stop? seed)
           (make-tail seed)
           (let ((head (mapper seed)))
             (cons head (next (successor seed)))))))))

;;> (unfold-right stop? element next seed [tail]) is like unfold, but builds the list from its end.
(define unfold-right
  (case-lambda
    ((stop? mapper successor seed) (unfold-right stop? mapper successor seed '()))
    ((stop? mapper successor seed tail)
     (let next ((seed seed) (items tail))
       (if (stop? seed)
           items
           (let ((head (mapper seed)))
             (next (successor seed) (cons head items))))))))

(define (map-across who procedure lists)
  (if (any-end? who lists)
      '()
      (let ((head (apply procedure (cars lists '()))))
        (cons head (map-across who procedure (cdrs lists))))))

;;> (append-map procedure list ...) appends the lists that procedure makes of the elements.
;;> (append-map! procedure list ...) is append-map, but may reuse the pairs that it is given.
(define-twins (append-map append-map!) who
  ((procedure items) (join who append (map procedure (finite who items))))
  ((procedure items . more) (join who append (map-across who procedure (cons items more)))))

;;> (map! procedure list ...) is map, but may store the results in the first list.
(define map!
  (case-lambda
    ((procedure items)
     (do ((rest items (cdr rest)))
         ((end? 'map! rest) items)
       (set-car! rest (procedure (car rest)))))
    ((procedure items . more) (map-across 'map! procedure (cons items more)))))

;;> (filter-map procedure list ...) lists the results of procedure that are not #f.
(define filter-map
  (case-lambda
    ((procedure items)
     (let next ((rest items))
       (cond ((end? 'filter-map rest) '())
             ((procedure (car rest)) => (lambda (head) (cons head (next (cdr rest)))))
             (else (next (cdr rest))))))
    ((procedure items . more)
     (filter values (map-across 'filter-map procedure (cons items more))))))
