;; SRFI 151: bitwise operations.
(import (scheme base) (srfi 64) (srfi 151))

(define-syntax message
  (syntax-rules ()
    ((_ expression) (guard (e (#t (error-object-message e))) expression))))

;; Both sides of where fixnums and limbs end.
(define samples
  (apply append (map (lambda (n) (list n (- n) (- n 1) (- -1 n)))
                     (list 1 12 (expt 2 60) (expt 2 61) (expt 2 62) (expt 2 64) (expt 3 50)))))

(define (half n) (floor-quotient n 2))
(define (only-sign? n) (<= -1 n 0))
(define (by-arithmetic connective a b)
  (let ((bit (if (connective (odd? a) (odd? b)) 1 0)))
    (if (and (only-sign? a) (only-sign? b))
        (- bit)
        (+ bit (* 2 (by-arithmetic connective (half a) (half b)))))))
(define (sum-over-bits weigh n) (if (only-sign? n) 0 (+ (weigh n) (sum-over-bits weigh (half n)))))

(define (agree operation model rights)
  (define (table procedure) (map (lambda (a) (map (lambda (b) (procedure a b)) rights)) samples))
  (test-equal (table model) (table operation)))

(test-begin "srfi 151")

(for-each (lambda (operation connective)
            (agree operation (lambda (a b) (by-arithmetic connective a b)) samples))
          (list bitwise-and bitwise-ior bitwise-xor)
          (list (lambda (a b) (and a b)) (lambda (a b) (or a b)) (lambda (a b) (not (eq? a b)))))
(agree arithmetic-shift (lambda (n k) (floor (* n (expt 2 k)))) '(-200 -64 -63 -1 0 1 63 64 65))
(agree (lambda (n k) (bit-set? k n)) (lambda (n k) (odd? (floor (/ n (expt 2 k))))) '(0 61 64 99))
(for-each (lambda (n)
            (test-equal (list (- -1 n) (sum-over-bits (lambda (n) 1) n)
                              (sum-over-bits (lambda (n) (if (eq? (odd? n) (< n 0)) 0 1)) n))
              (list (bitwise-not n) (integer-length n) (bit-count n))))
          samples)

(test-equal '(-1 0 0 -1 4) (list (bitwise-and) (bitwise-ior) (bitwise-xor) (bitwise-eqv)
                                 (bitwise-and 7 6 12)))
(test-equal '(-7 -9 -15 2 4 -5 -3)
  (map (lambda (operation) (operation 12 10))
       (list bitwise-eqv bitwise-nand bitwise-nor bitwise-andc1 bitwise-andc2 bitwise-orc1
             bitwise-orc2)))
(test-equal '(#b1001 5 -2 #b1100) (list (bitwise-if #b1100 #b1010 #b0101) (copy-bit 2 1 #t)
                                        (copy-bit 0 -1 #f) (bit-swap 0 3 #b0101)))
(test-equal '(#t #f #f #t) (list (any-bit-set? 3 6) (any-bit-set? 1 6) (every-bit-set? 3 6)
                                 (every-bit-set? 6 7)))
(test-equal '(-1 0 2 70) (map first-set-bit (list 0 1 -4 (expt 2 70))))
(test-equal '(#b011 #t #f #b100001 #b101111 #b101101)
  (map (lambda (operation) (operation #b100111 1 4))
       (list bit-field bit-field-any? bit-field-every? bit-field-clear bit-field-set
             bit-field-reverse)))
(test-equal '(15 #f #t) (list (bit-field -1 70 74) (bit-field-any? 9 1 3) (bit-field-every? 6 1 3)))
(test-equal '(#b1101 #b1011 #b1001 #b0101 5)
  (list (bit-field-replace #b1001 #b110 1 3) (bit-field-replace-same #b1001 #b010 1 3)
        (bit-field-rotate #b0011 -1 1 4) (bit-field-rotate #b0011 4 1 4)
        (bit-field-rotate 5 1 2 2)))
(test-equal '((#f #t #t) (#t #f #f) #() #(#f) 6 1 5)
  (list (bits->list 6) (bits->list 1 3) (bits->vector 0) (bits->vector 6 1)
        (list->bits '(#f #t #t)) (vector->bits #(#t #f)) (bits #t #f #t)))
(test-equal '(#t #t #f) (bitwise-fold cons '() 6))
(test-equal '(#t #f)
  (let ((seen '())) (bitwise-for-each (lambda (bit) (set! seen (cons bit seen))) 2) seen))
(test-eqv #b1010 (bitwise-unfold (lambda (i) (= i 4)) odd? (lambda (i) (+ i 1)) 0))
(test-equal '(#f #t #t)
  (let ((next (make-bitwise-generator -2))) (map (lambda (i) (next)) '(0 1 2))))

(test-equal "huge shifts with small results" '(0 -1)
  (list (arithmetic-shift 0 (expt 10 30)) (arithmetic-shift (- (expt 3 50)) (- (expt 10 30)))))
(test-error "a huge result is refused" #t (arithmetic-shift 1 (expt 10 30)))
(test-equal "bitwise-and: expected an exact integer, got" (message (bitwise-and 1 2.)))
(test-equal "bit-field: expected an exact integer that is not below the start, got"
  (message (bit-field 1 3 2)))

(test-end)
