;; Exact numbers that no double can stand in for, and the sides of branch cuts.
;; The digits of the transcendental results were computed with mpmath.
(import (scheme base) (scheme complex) (scheme inexact) (srfi 64))

(define (near? expected actual)
  (or (= expected actual)
      (and (finite? expected) (<= (abs (- expected actual)) (* 1e-13 (abs expected))))))

;; Each part must be right by itself, however small it is beside the other.
(define-syntax test-parts
  (syntax-rules ()
    ((_ expected expression)
     (test-equal expected
       (let ((z expression))
         (if (and (near? (real-part expected) (real-part z))
                  (near? (imag-part expected) (imag-part z)))
             expected
             z))))))

(define pi 3.141592653589793)
(define huge (expt 10 400))
(define tiny (/ huge))
(define vast (expt 10 6000)) ; beyond long doubles too
(define point make-rectangular)

(test-begin "numbers beyond doubles")

(test-group "sums"
  (test-equal '(+inf.0 -inf.0 -inf.0 +inf.0)
    (list (- +inf.0 huge) (+ huge -inf.0) (- (/ huge 3) +inf.0) (+ huge 1.0)))
  (test-assert (nan? (- huge +nan.0)))
  (test-eqv (expt 2.0 1023) (- (expt 2 1024) (expt 2.0 1023)))
  (test-eqv -0.0 (- 0.0 tiny))
  (test-equal -inf.0-inf.0i (+ (point huge huge) -inf.0-inf.0i)))

(test-group "complex products and quotients"
  (test-parts -1e100+3e100i (* (point huge huge) 1e-300+2e-300i))
  (test-parts 1e100-1e100i (/ huge 0.5e300+0.5e300i))
  (test-parts 5e99-5e99i (/ 1e-300 (point tiny tiny)))
  (test-parts 0 (* (point huge 1) 0.0+0.0i))
  (test-equal +inf.0-inf.0i (/ +inf.0 (point huge huge))))

(test-group "roots"
  (test-parts 1.09868411346781e200+4.5508986056222734e199i (sqrt (point huge huge)))
  (test-parts 1.09868411346781e-200-4.5508986056222734e-201i (sqrt (point tiny (- tiny))))
  (test-parts 5e-201-1e200i (sqrt (point (- huge) -1)))
  (test-parts +inf.0+5e-101i (sqrt (point vast (expt 10 2900)))))

(test-group "powers"
  (test-equal '(0 0.0 +inf.0 +inf.0 0.0)
    (map expt '(0 0.0 0.0 +inf.0 +inf.0) (list tiny tiny (- tiny) tiny (- tiny))))
  (test-error (expt 0 (- tiny)))
  (test-parts +1e200i (expt (- huge) 0.5))
  (test-parts -0.5-0.8660254037844386i (expt -1 (/ huge 3)))
  (test-parts -0.5+0.8660254037844386i (expt +i (/ huge 3)))
  (test-parts +inf.0+1.0i (expt (point huge 1) 1.0))
  (test-parts 1.0034407990773947e60+7.881167657415523e57i (expt (point vast vast) 0.01))
  (test-parts (exp 1/3) (expt (+ 1 (/ vast)) (/ vast 3)))
  (test-equal '(+inf.0 0.0) (list (expt (+ 1 tiny) +inf.0) (expt (- 1 tiny) +inf.0)))
  (test-assert "an angle that cannot be known" (nan? (expt 2 (point 0 huge)))))

(test-group "logarithms"
  (test-equal '(6000.0 -400.0 5000.0) (list (log vast 10) (log tiny 10) (log (expt 2 5000) 2)))
  (test-eqv 1e-30 (log (+ 1 (expt 10 -30))))
  (test-parts -2 (log (+ 1 tiny tiny) (- 1 tiny)))
  (test-parts 0 (log (point 1 tiny))))

(test-group "angles"
  (test-equal (list (/ pi 2) 0.0 (/ pi 2) (- pi))
    (list (atan tiny 0.0) (atan huge +inf.0) (atan +inf.0 huge) (atan -0.0 (- tiny))))
  (test-parts 1e-100 (atan 1e300 huge))
  (test-parts +inf.0+1e200i (make-polar huge 1e-200))
  (test-parts +inf.0+1.0i (make-polar vast (/ vast))))

(test-group "trigonometry"
  (test-parts -0.9985382319830978 (sin huge))
  (test-parts -0.054049970102390585 (cos (- huge)))
  (test-parts 18.474353086440157 (tan huge))
  (test-parts -0.7249266534376326 (sin vast))
  (test-parts -0.054049970102390585-0.9985382319830978i (exp (point 0 huge)))
  (test-parts 1.5707963267948966-921.7271843781782i (asin huge))
  (test-parts 3.141592653589793-921.7271843781782i (acos (- huge)))
  (test-parts 0.7853981633974483+460.8635921890891i (atan (point tiny 1))))

(test-group "an exact number takes the side of a cut that the report's formula gives"
  (test-parts 1.5707963267948966+0.34657359027997264i (atan +3i))
  (test-parts -1.5707963267948966-0.34657359027997264i (atan -3i))
  (test-parts (/ pi -2) (atan (point 0 (- huge))))
  (test-parts -1.5707963267948966-460.8635921890891i (atan (point 0 (- -1 tiny))))
  (test-parts 1.5707963267948966-1.414213562373095e-200i (asin (+ 1 tiny)))
  (test-parts 1.414213562373095e-200 (acos (- 1 tiny)))
  (test-parts 3.141592653589793-1.414213562373095e-200i (acos (- -1 tiny))))

(test-group "a tiny part or a zero's sign chooses the side"
  (test-parts -i (sqrt (point -1 (- tiny))))
  (test-parts (point 0 (- pi)) (log (point -1 (- tiny))))
  (test-parts 1.5707963267948966-0.34657359027997264i (atan (point tiny -3)))
  (test-parts 1.5707963267948966-0.34657359027997264i (atan 0.0-3.0i))
  (test-parts -1.5707963267948966-0.34657359027997264i (atan -0.0-3.0i)))

(test-end)
