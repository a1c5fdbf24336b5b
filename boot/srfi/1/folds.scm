;; Folding, unfolding and mapping. Each has a clause of its own for one list, which the compiler
;; can inline.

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

(define (pair-fold combine seed items . more) (fold-pairs 'pair-fold combine seed items more))

(define (pair-fold-right combine seed items . more)
  (let next ((lists (cons items more)))
    (if (any-end? 'pair-fold-right lists)
        seed
        (apply combine (append lists (list (next (cdrs lists))))))))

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

(define (reduce combine identity items)
  (if (end? 'reduce items)
      identity
      (let next ((rest (cdr items)) (seed (car items)))
        (if (end? 'reduce rest) seed (next (cdr rest) (combine (car rest) seed))))))

(define (reduce-right combine identity items)
  (if (end? 'reduce-right items)
      identity
      (let next ((head (car items)) (rest (cdr items)))
        (if (end? 'reduce-right rest) head (combine head (next (car rest) (cdr rest)))))))

(define count
  (case-lambda
    ((wanted? items)
     (do ((rest items (cdr rest))
          (total 0 (if (wanted? (car rest)) (+ total 1) total)))
         ((end? 'count rest) total)))
    ((wanted? items . more)
     (count values (map-across 'count wanted? (cons items more))))))

(define unfold
  (case-lambda
    ((stop? mapper successor seed) (unfold stop? mapper successor seed (lambda (seed) '())))
    ((stop? mapper successor seed make-tail)
     (let next ((seed seed))
       (if (stop? seed)
           (make-tail seed)
           (let ((head (mapper seed)))
             (cons head (next (successor seed)))))))))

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

(define-twins (append-map append-map!) who
  ((procedure items) (join who append (map procedure (finite who items))))
  ((procedure items . more) (join who append (map-across who procedure (cons items more)))))

(define map!
  (case-lambda
    ((procedure items)
     (do ((rest items (cdr rest)))
         ((end? 'map! rest) items)
       (set-car! rest (procedure (car rest)))))
    ((procedure items . more) (map-across 'map! procedure (cons items more)))))

(define filter-map
  (case-lambda
    ((procedure items)
     (let next ((rest items))
       (cond ((end? 'filter-map rest) '())
             ((procedure (car rest)) => (lambda (head) (cons head (next (cdr rest)))))
             (else (next (cdr rest))))))
    ((procedure items . more)
     (filter values (map-across 'filter-map procedure (cons items more))))))
