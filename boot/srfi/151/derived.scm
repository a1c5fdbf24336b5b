;; Bit 0 is the least significant, and comes first in a list or a vector of bits.

(define-syntax check
  (syntax-rules (integer index end)
    ((_ who integer x) (unless (exact-integer? x) (%wrong-type who "an exact integer" x)))
    ((_ who index x)
     (unless (and (exact-integer? x) (>= x 0))
       (%wrong-type who "an exact integer that is not negative" x)))
    ((_ who (end start) x)
     (unless (and (exact-integer? x) (>= x start))
       (%wrong-type who "an exact integer that is not below the start" x)))
    ((_ who any x) #t)))

;; Each parameter comes with its kind, which is checked.
(define-syntax define-checked
  (syntax-rules ()
    ((_ (name (parameter kind) ...) body ...)
     (define (name parameter ...)
       (check 'name kind parameter) ...
       body ...))))

;;> (bitwise-eqv i ...) sets the bits in which two integers agree; more are combined in turn.
(define (bitwise-eqv . integers)
  (do ((rest integers (cdr rest))
       (result -1 (bitwise-not (bitwise-xor result (car rest)))))
      ((null? rest) result)
    (check 'bitwise-eqv integer (car rest))))

;;> (bitwise-nand i j) is the complement of their bitwise-and.
(define-checked (bitwise-nand (i integer) (j integer)) (bitwise-not (bitwise-and i j)))
;;> (bitwise-nor i j) is the complement of their bitwise-ior.
(define-checked (bitwise-nor (i integer) (j integer)) (bitwise-not (bitwise-ior i j)))
;;> (bitwise-andc1 i j) is the bitwise-and of j and the complement of i.
(define-checked (bitwise-andc1 (i integer) (j integer)) (bitwise-and (bitwise-not i) j))
;;> (bitwise-andc2 i j) is the bitwise-and of i and the complement of j.
(define-checked (bitwise-andc2 (i integer) (j integer)) (bitwise-and i (bitwise-not j)))
;;> (bitwise-orc1 i j) is the bitwise-ior of j and the complement of i.
(define-checked (bitwise-orc1 (i integer) (j integer)) (bitwise-ior (bitwise-not i) j))
;;> (bitwise-orc2 i j) is the bitwise-ior of i and the complement of j.
(define-checked (bitwise-orc2 (i integer) (j integer)) (bitwise-ior i (bitwise-not j)))

;;> (bitwise-if mask i j) takes the bits of i where mask has a 1, and else those of j.
(define-checked (bitwise-if (mask integer) (i integer) (j integer))
  (bitwise-xor j (bitwise-and mask (bitwise-xor i j))))

;;; Single bits

;;> (copy-bit index i set?) returns i with one bit set or cleared.
(define-checked (copy-bit (at index) (i integer) (set? any))
  (if (eq? (bit-set? at i) (and set? #t)) i (bitwise-xor i (arithmetic-shift 1 at))))

;;> (bit-swap index1 index2 i) returns i with two bits exchanged.
(define-checked (bit-swap (here index) (there index) (i integer))
  (copy-bit here (copy-bit there i (bit-set? here i)) (bit-set? there i)))

;;> (any-bit-set? mask i) says whether i has any bit of mask.
(define-checked (any-bit-set? (mask integer) (i integer)) (not (zero? (bitwise-and mask i))))
;;> (every-bit-set? mask i) says whether i has all bits of mask.
(define-checked (every-bit-set? (mask integer) (i integer)) (= mask (bitwise-and mask i)))
;;> (first-set-bit i) returns the index of its lowest 1, or -1.
(define-checked (first-set-bit (i integer)) (- (integer-length (bitwise-and i (- i))) 1))

;;; Fields

(define (ones from to) (arithmetic-shift (bitwise-not (arithmetic-shift -1 (- to from))) from))

;;> (bit-field i start end) returns the bits from start up to end, shifted down.
(define-checked (bit-field (i integer) (from index) (to (end from)))
  (let ((shifted (arithmetic-shift i (- from))))
    (if (and (>= i 0) (>= to (integer-length i)))
        shifted
        (bitwise-and shifted (ones 0 (- to from))))))

;;> (bit-field-any? i start end) says whether any bit of the field is set.
(define-checked (bit-field-any? (i integer) (from index) (to (end from)))
  (< -1 (first-set-bit (arithmetic-shift i (- from))) (- to from)))

;;> (bit-field-every? i start end) says whether all bits of the field are set.
(define-checked (bit-field-every? (i integer) (from index) (to (end from)))
  (not (bit-field-any? (bitwise-not i) from to)))

;;> (bit-field-clear i start end) returns i with the field cleared.
(define-checked (bit-field-clear (i integer) (from index) (to (end from)))
  (bitwise-xor i (arithmetic-shift (bit-field i from to) from)))

;;> (bit-field-set i start end) returns i with the field set.
(define-checked (bit-field-set (i integer) (from index) (to (end from)))
  (bitwise-not (bit-field-clear (bitwise-not i) from to)))

;;> (bit-field-replace i source start end) returns i with the lowest bits of source in the field.
(define-checked (bit-field-replace (i integer) (source integer) (from index) (to (end from)))
  (bitwise-if (ones from to) (arithmetic-shift source from) i))

;;> (bit-field-replace-same i source start end) returns i with the field taken from the same place
;;>   in source.
(define-checked (bit-field-replace-same (i integer) (source integer) (from index) (to (end from)))
  (bitwise-if (ones from to) source i))

;;> (bit-field-rotate i count start end) returns i with the field rotated upwards by count.
(define-checked (bit-field-rotate (i integer) (count integer) (from index) (to (end from)))
  (if (= from to)
      i
      (let* ((width (- to from))
             (count (modulo count width))
             (field (bit-field i from to)))
        (bit-field-replace
         i (bitwise-ior (arithmetic-shift field count) (arithmetic-shift field (- count width)))
         from to))))

;; By halves, so that a long field does not take quadratic time.
(define (mirror field width)
  (if (or (zero? field) (= width 1))
      field
      (let* ((low (quotient width 2)) (high (- width low)))
        (bitwise-ior (arithmetic-shift (mirror (bit-field field 0 low) low) high)
                     (mirror (arithmetic-shift field (- low)) high)))))

;;> (bit-field-reverse i start end) returns i with the field's bits in reverse order.
(define-checked (bit-field-reverse (i integer) (from index) (to (end from)))
  (bit-field-replace i (mirror (bit-field i from to) (- to from)) from to))

;;; Conversion

(define (unpack who i size)
  (check who integer i)
  (let ((size (or size (integer-length i))))
    (check who index size)
    (do ((booleans (make-vector size))
         (at 0 (+ at 1)))
        ((= at size) booleans)
      (vector-set! booleans at (bit-set? at i)))))

;;> (bits->vector i [length]) makes a vector of its bits as booleans, the lowest first.
(define bits->vector
  (case-lambda
    ((i) (unpack 'bits->vector i #f))
    ((i size) (unpack 'bits->vector i size))))

;;> (bits->list i [length]) lists its bits as booleans, the lowest first.
(define bits->list
  (case-lambda
    ((i) (vector->list (unpack 'bits->list i #f)))
    ((i size) (vector->list (unpack 'bits->list i size)))))

;;> (vector->bits booleans) returns the integer with the bits of a vector, the lowest first.
(define (vector->bits booleans)
  (unless (vector? booleans) (%wrong-type 'vector->bits "a vector" booleans))
  (let pack ((from 0) (size (vector-length booleans)))
    (if (< size 2)
        (if (and (= size 1) (vector-ref booleans from)) 1 0)
        (let ((low (quotient size 2)))
          (bitwise-ior (pack from low) (arithmetic-shift (pack (+ from low) (- size low)) low))))))

;;> (list->bits booleans) returns the integer with those bits, the lowest first.
(define (list->bits booleans)
  (unless (list? booleans) (%wrong-type 'list->bits "a list" booleans))
  (vector->bits (list->vector booleans)))

;;> (bits boolean ...) returns the integer with those bits, the lowest first.
(define (bits . booleans) (list->bits booleans))

;;; Traversal

;;> (bitwise-fold combine seed i) calls (combine boolean result) for each bit, the lowest first.
(define-checked (bitwise-fold (combine any) (seed any) (i integer))
  (do ((size (integer-length i))
       (at 0 (+ at 1))
       (seed seed (combine (bit-set? at i) seed)))
      ((= at size) seed)))

;;> (bitwise-for-each visit i) calls visit with each bit as a boolean, the lowest first.
(define-checked (bitwise-for-each (visit any) (i integer))
  (bitwise-fold (lambda (bit nothing) (visit bit) nothing) (if #f #f) i))

;;> (bitwise-unfold stop? bit next seed) makes an integer of the bit of each seed, until stop?
;;>   accepts one.
(define (bitwise-unfold stop? mapper successor seed)
  (let next ((seed seed) (booleans '()))
    (if (stop? seed)
        (list->bits (reverse booleans))
        (let ((bit (mapper seed)))
          (next (successor seed) (cons bit booleans))))))

;;> (make-bitwise-generator i) makes a thunk that returns the next bit as a boolean, the lowest
;;>   first.
(define-checked (make-bitwise-generator (i integer))
  (let ((at -1))
    (lambda ()
      (set! at (+ at 1))
      (bit-set? at i))))
