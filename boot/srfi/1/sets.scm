;; Lists as sets. `same?` gets an element of the earlier list first, as the SRFI prescribes.

(define (sets who lists)
  (for-each (lambda (items) (finite who items)) lists)
  lists)

(define (subset? same? lefts rights)
  (or (eq? lefts rights)
      (not (any (lambda (left) (not (member left rights same?))) lefts))))

(define (lset<= same? . lists)
  (chained? (lambda (lefts rights) (subset? same? lefts rights)) (sets 'lset<= lists)))

(define (lset= same? . lists)
  (chained? (lambda (lefts rights)
              (and (subset? same? lefts rights)
                   (subset? (lambda (right left) (same? left right)) rights lefts)))
            (sets 'lset= lists)))

(define (adjoin-all same? set items)
  (fold (lambda (item set) (if (repeats? same? item set) set (cons item set))) set items))

(define (lset-adjoin same? set . items) (adjoin-all same? (finite 'lset-adjoin set) items))

(define-twins (lset-union lset-union!) who
  ((same? . lists)
   (reduce (lambda (items set)
             (if (or (null? set) (eq? set items)) items (adjoin-all same? set items)))
           '()
           (sets who lists))))

(define (in-any? same? item lists)
  (any (lambda (items) (member item items same?)) lists))

(define-twins (lset-intersection lset-intersection!) who
  ((same? set . lists)
   (sets who (cons set lists))
   (filter (lambda (item) (every (lambda (items) (member item items same?)) lists)) set)))

(define-twins (lset-difference lset-difference!) who
  ((same? set . lists)
   (sets who (cons set lists))
   (remove (lambda (item) (in-any? same? item lists)) set)))

(define-twins (lset-diff+intersection lset-diff+intersection!) who
  ((same? set . lists)
   (sets who (cons set lists))
   (partition (lambda (item) (not (in-any? same? item lists))) set)))

(define-twins (lset-xor lset-xor!) who
  ((same? . lists)
   (reduce (lambda (rights lefts)
             (append (lset-difference same? lefts rights)
                     (remove (lambda (right) (repeats? same? right lefts)) rights)))
           '()
           (sets who lists))))
