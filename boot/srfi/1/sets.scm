;; Lists as sets. `same?` gets an element of the earlier list first, as the SRFI prescribes.

(define (sets who lists)
  (for-each (lambda (items) (finite who items)) lists)
  lists)

(define (subset? same? lefts rights)
  (or (eq? lefts rights)
      (not (any (lambda (left) (not (member left rights same?))) lefts))))

;;> (lset<= same? list ...) says whether each list is a subset of the next.
(define (lset<= same? . lists)
  (in-own-frame
   (chained? (lambda (lefts rights) (subset? same? lefts rights)) (sets 'lset<= lists))))

;;> (lset= same? list ...) says whether the lists are equal as sets.
(define (lset= same? . lists)
  (in-own-frame
   (chained? (lambda (lefts rights)
               (and (subset? same? lefts rights)
                    (subset? (lambda (right left) (same? left right)) rights lefts)))
             (sets 'lset= lists))))

(define (adjoin-all same? set items)
  (fold (lambda (item set) (if (repeats? same? item set) set (cons item set))) set items))

;;> (lset-adjoin same? list obj ...) adds the objs that list lacks.
(define (lset-adjoin same? set . items)
  (in-own-frame (adjoin-all same? (finite 'lset-adjoin set) items)))

;;> (lset-union same? list ...) lists the elements that are in any of the lists.
;;> (lset-union! same? list ...) is lset-union, but may reuse the pairs that it is given.
(define-twins (lset-union lset-union!) who
  ((same? . lists)
   (reduce (lambda (items set)
             (if (or (null? set) (eq? set items)) items (adjoin-all same? set items)))
           '()
           (sets who lists))))

(define (in-any? same? item lists)
  (any (lambda (items) (member item items same?)) lists))

;;> (lset-intersection same? list other ...) lists the elements of list that are in all the others.
;;> (lset-intersection! same? list other ...) is lset-intersection, but may reuse the pairs that it
;;>   is given.
(define-twins (lset-intersection lset-intersection!) who
  ((same? set . lists)
   (sets who (cons set lists))
   (filter (lambda (item) (every (lambda (items) (member item items same?)) lists)) set)))

;;> (lset-difference same? list other ...) lists the elements of list that are in none of the
;;>   others.
;;> (lset-difference! same? list other ...) is lset-difference, but may reuse the pairs that it is
;;>   given.
(define-twins (lset-difference lset-difference!) who
  ((same? set . lists)
   (sets who (cons set lists))
   (remove (lambda (item) (in-any? same? item lists)) set)))

;;> (lset-diff+intersection same? list other ...) returns the elements of list that are in none of
;;>   the others, and the rest.
;;> (lset-diff+intersection! same? list other ...) is lset-diff+intersection, but may reuse the
;;>   pairs that it is given.
(define-twins (lset-diff+intersection lset-diff+intersection!) who
  ((same? set . lists)
   (sets who (cons set lists))
   (partition (lambda (item) (not (in-any? same? item lists))) set)))

;;> (lset-xor same? list ...) lists the elements that are in an odd number of the lists.
;;> (lset-xor! same? list ...) is lset-xor, but may reuse the pairs that it is given.
(define-twins (lset-xor lset-xor!) who
  ((same? . lists)
   (reduce (lambda (rights lefts)
             (append (lset-difference same? lefts rights)
                     (remove (lambda (right) (repeats? same? right lefts)) rights)))
           '()
           (sets who lists))))
