;; Constants, numbers, clocks and syntax.

(define true #t)
(define false #f)
(define nil '())

(define (void . ignored) (if #f #f))
(define (identity object) object)
(define (atom? object) (not (or (pair? object) (null? object))))

(define (assert holds . irritants)
  (unless holds (apply error "assertion failed" irritants)))

(define (1+ number) (+ number 1))
(define (1- number) (- number 1))
(define (cube number) (* number number number))

(define (exact-rational? object) (and (rational? object) (exact? object)))
(define (exact-nonnegative-integer? object) (and (exact-integer? object) (>= object 0)))
(define (exact-positive-integer? object) (and (exact-integer? object) (> object 0)))

(define-syntax expect-count
  (syntax-rules ()
    ((_ who count)
     (expect who exact-nonnegative-integer? "an exact integer that is not negative" count))))

(define (random limit)
  (cond ((exact-positive-integer? limit) (random-integer limit))
        ((and (rational? limit) (inexact? limit) (positive? limit))
         ;; The product can round up to the limit.
         (let ((number (* limit (random-real))))
           (if (< number limit) number (random limit))))
        (else (%wrong-type 'random "a positive exact integer or inexact real" limit))))

(define (real-time) (/ (* 1000.0 (current-jiffy)) (jiffies-per-second)))
(define (current-time) (exact (floor (current-second))))

(define-syntax fluid-let
  (syntax-rules ()
    ((_ (binding ...) first rest ...)
     (swapping (binding ...) () (lambda () first rest ...)))))

;; Gives each variable a place for its other value.
(define-syntax swapping
  (syntax-rules ()
    ((_ ((variable init) binding ...) (done ...) thunk)
     (swapping (binding ...) (done ... (variable other init)) thunk))
    ((_ () ((variable other init) ...) thunk)
     (let ((other init) ...)
       (define (swap!)
         (let ((current variable))
           (set! variable other)
           (set! other current))
         ...
         #f)
       (dynamic-wind swap! thunk swap!)))))

(define-syntax named-lambda
  (syntax-rules ()
    ((_ (name . parameters) first rest ...)
     (let ((name (lambda parameters first rest ...))) name))))

(define-syntax define-syntax-rule
  (syntax-rules ()
    ((_ (keyword . pattern) template)
     (define-syntax keyword (syntax-rules () ((_ . pattern) template))))))

(define (write-line object . port)
  (apply write object port)
  (apply newline port))

(define (condition/report-string condition)
  (expect condition/report-string error-object? "an error object" condition)
  (call-with-output-string
   (lambda (port)
     (display (error-object-message condition) port)
     (for-each (lambda (irritant)
                 (write-char #\space port)
                 (write irritant port))
               (error-object-irritants condition)))))
