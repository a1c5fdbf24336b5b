;; R7RS 6.2.6: types, comparison, arithmetic, division, rounding and exactness.
(import (scheme base) (scheme inexact) (srfi 64))

(define-syntax all-values
  (syntax-rules () ((_ expression) (call-with-values (lambda () expression) list))))

(define (message-of thunk)
  (guard (e ((error-object? e) (cons (error-object-message e) (error-object-irritants e))))
    (thunk)))

(define huge (expt 10 400))

(test-begin "numbers")

(test-group "each type holds for the levels below it"
  (define (levels x) (map (lambda (type?) (type? x)) (list number? complex? real? rational? integer?)))
  (test-equal '(#t #t #t #t #t) (levels 7))
  (test-equal '(#t #t #t #t #t) (levels huge))
  (test-equal '(#t #t #t #t #t) (levels 7.0))
  (test-equal '(#t #t #t #t #t) (levels 14/2))
  (test-equal '(#t #t #t #t #t) (levels 7+0i))
  (test-equal '(#t #t #t #t #f) (levels 7/2))
  (test-equal '(#t #t #t #t #f) (levels 7.5))
  (test-equal '(#t #t #t #f #f) (levels -inf.0))
  (test-equal '(#t #t #t #f #f) (levels +nan.0))
  (test-equal '(#t #t #f #f #f) (levels 7+0.0i))
  (test-equal '(#f #f #f #f #f) (levels "7")))

(test-group "properties"
  (test-equal '(#t #t #t #f #f) (map exact? (list 1 1/2 1+i 1.0 1+1.0i)))
  (test-equal '(#f #t) (map inexact? '(1 1e300)))
  (test-equal '(#t #t #f #f #f) (map exact-integer? (list 1 huge 1.0 1/2 'one)))
  (test-equal '(#t #t #f #f #f) (map finite? (list 1.5 huge +inf.0 +nan.0 1+inf.0i)))
  (test-equal '(#f #t #f #t) (map infinite? (list huge -inf.0 +nan.0 1+inf.0i)))
  (test-equal '(#f #f #t #t) (map nan? '(1 +inf.0 +nan.0 1+nan.0i)))
  (test-equal '(#t #t #t #f #f) (map zero? '(0 -0.0 0.0+0.0i +i +nan.0)))
  (test-equal '(#t #t #f #f #f) (map positive? (list (/ huge) 5e-324 0 -1/2 +nan.0)))
  (test-equal '(#t #t #f #f #f) (map negative? (list (- huge) -1/2 -0.0 0 +nan.0)))
  (test-equal '(#t #t #t #f #f) (map odd? (list -3 3.0 (- 1 huge) 0 1e300)))
  (test-equal '(#t #t #f) (map even? (list huge -2.0 1))))

(test-group "comparison"
  (test-assert (= 1 1.0 2/2 1+0.0i))
  (test-assert (= 0.0 -0.0 0))
  (test-assert (< -inf.0 (- huge) -1e308 -1/2 0 (/ huge) 5e-324 1 1e308 huge +inf.0))
  (test-assert (> +inf.0 huge 3 2.5 1/3))
  (test-equal '(#f #t #f #t #f) (list (< 1 2 2) (<= 1 2 2) (> 2 2 1) (>= 2 2 1) (= 1 1 2)))
  (test-equal '(#f #f #f #f #f) (map (lambda (holds?) (holds? +nan.0 +nan.0)) (list = < > <= >=)))
  (test-assert (< 9007199254740992.0 9007199254740993 9007199254740994.0))
  (test-assert (not (= 1/10 0.1)))
  (test-equal '(5 5.0 0.5 -1/2) (list (max 2 5 3) (max 5 2.0) (min 1/2 3.0) (min -1/2 huge)))
  (test-assert (and (nan? (max 1 +nan.0 2)) (nan? (min +nan.0 1)))))

(test-group "arithmetic"
  (test-equal '(0 1 4 4 -4 1/4) (list (+) (*) (+ 4) (* 4) (- 4) (/ 4)))
  (test-equal '(10 24 -8 1/24) (list (+ 1 2 3 4) (* 1 2 3 4) (- 1 2 3 4) (/ 1 2 3 4)))
  (test-equal '(1/2 1/6 1 -3/2) (list (+ 1/6 1/3) (- 1/2 1/3) (* 2/3 3/2) (/ 1/2 -1/3)))
  (test-equal '(1.5 1.0 0.25) (list (+ 1 0.5) (* 1/2 2.0) (/ 1 4.0)))
  (test-equal '(-0.0 -0.0 0.0) (list (- 0.0) (+ -0.0) (abs -0.0)))
  (test-equal '(+inf.0 -inf.0) (list (/ 1 0.0) (/ -0.0)))
  (test-assert (nan? (/ 0.0 0.0)))
  (test-equal (list 7 1/2 huge) (map abs (list -7 -1/2 (- huge))))
  (test-equal '(49 1/4 2.25 -1) (map square '(-7 1/2 1.5 +i))))

(test-group "an exact operand may lie beyond the range of doubles"
  (test-approximate 1e100 (/ huge 1e300) 1e85)
  (test-approximate 1e-100 (* 1e300 (/ huge)) 1e-115)
  (test-equal '(0.0 -inf.0) (list (* huge 0.0) (/ -inf.0 huge))))

(test-group "integer division"
  (define (table divide) (map (lambda (n d) (all-values (divide n d))) '(7 -7 7 -7) '(3 3 -3 -3)))
  (define (both f g) (lambda (n d) (values (f n d) (g n d))))
  (define floored '((2 1) (-3 2) (-3 -2) (2 -1)))
  (define truncated '((2 1) (-2 -1) (-2 1) (2 -1)))
  (test-equal floored (table floor/))
  (test-equal floored (table (both floor-quotient floor-remainder)))
  (test-equal floored (table (both floor-quotient modulo)))
  (test-equal truncated (table truncate/))
  (test-equal truncated (table (both truncate-quotient truncate-remainder)))
  (test-equal truncated (table (both quotient remainder)))
  (test-equal '(-3.0 2.0) (all-values (floor/ -7.0 3)))
  (test-equal (list -1 (- huge 1)) (all-values (floor/ -1 huge)))
  (test-equal 4.0 (modulo 1e22 7))
  (test-equal '(0 6 6 2.0 5) (list (gcd) (gcd -6) (gcd 12 -18 30) (gcd 4.0 6) (gcd 0 5)))
  (test-equal '(1 6 180 12.0 0) (list (lcm) (lcm -6) (lcm 12 -18 30) (lcm 4.0 6) (lcm 0 5)))
  (test-equal '(0 0) (all-values (exact-integer-sqrt 0)))
  (test-equal '(3 6) (all-values (exact-integer-sqrt 15)))
  (test-equal (list (expt 10 200) 1) (all-values (exact-integer-sqrt (+ huge 1)))))

(test-group "fractions and rounding"
  (define (roundings x) (list (floor x) (ceiling x) (truncate x) (round x)))
  (test-equal '(-5 0 3.0) (map numerator '(-10/4 0 0.75)))
  (test-equal '(2 1 4.0) (map denominator '(-10/4 0 0.75)))
  (test-equal '(2.0 3.0 2.0 2.0) (roundings 2.5))
  (test-equal '(-2.0 -1.0 -1.0 -2.0) (roundings -1.5))
  (test-equal '(-1.0 -0.0 -0.0 -0.0) (roundings -0.25))
  (test-equal '(2 3 2 2) (roundings 5/2))
  (test-equal '(-2 -1 -1 -2) (roundings -3/2))
  (test-equal '(+inf.0 +inf.0 +inf.0 +inf.0) (roundings +inf.0))
  (test-equal '(22/7 -22/7) (list (rationalize 314/100 1/200) (rationalize -314/100 -1/200)))
  (test-equal '(0 2 -2 5/7) (map rationalize '(1/4 3 -3 5/7) '(1/2 1 1 0)))
  (test-equal '(0.5 0.0 +inf.0) (map rationalize '(0.52 3 +inf.0) '(1/20 +inf.0 3)))
  (test-assert (nan? (rationalize +inf.0 +inf.0))))

(test-group "exactness"
  (test-equal '(3 -1/8 0 1/2+2i) (map exact '(3.0 -0.125 -0.0 0.5+2.0i)))
  (test-equal (expt 2 -1074) (exact 5e-324))
  (test-equal '(3.0 0.1 +inf.0 -0.0 1.0+2.0i) (map inexact (list 3 1/10 huge (/ -1 huge) 1+2i)))
  (test-equal 1.0 (inexact (/ (+ huge 1) huge)))
  (test-equal 1.7976931348623157e308 (inexact (- (expt 2 1024) (expt 2 970) 1)))
  (test-equal +inf.0 (inexact (- (expt 2 1024) (expt 2 970)))))

(test-group "errors name the procedure and the value"
  (test-equal '("+: expected a number, got" one) (message-of (lambda () (+ 1 'one))))
  (test-equal '("*: expected a number, got" "2") (message-of (lambda () (* "2"))))
  (test-equal '("<: expected a real number, got" +i) (message-of (lambda () (< 2 1 +i))))
  (test-equal '("modulo: expected an integer, got" 1.5) (message-of (lambda () (modulo 1.5 2))))
  (test-equal '("/: division by zero") (message-of (lambda () (/ 1 0))))
  (test-equal '("quotient: division by zero") (message-of (lambda () (quotient huge 0))))
  (test-equal '("exact: expected a finite number, got" +inf.0)
              (message-of (lambda () (exact +inf.0))))
  (test-error (/ 1.5 0))
  (test-error (remainder 1 0.0))
  (test-error (odd? 1/2))
  (test-error (numerator +nan.0))
  (test-error (exact-integer-sqrt -1))
  (test-error (exact-integer-sqrt 4.0)))

(test-end "numbers")
