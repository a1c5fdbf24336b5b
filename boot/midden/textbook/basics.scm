;; Constants, numbers, clocks and syntax.

;;> true is #t.
(define true #t)
;;> false is #f.
(define false #f)
;;> nil is the empty list.
(define nil '())

;;> (void obj ...) returns the unspecified value.
(define (void . ignored) (if #f #f))
;;> (identity obj) returns obj.
(define (identity object) object)
;;> (atom? obj) says whether obj is neither a pair nor the empty list.
(define (atom? object) (not (or (pair? object) (null? object))))

;;> (assert holds irritant ...) raises an error if holds is #f.
(define (assert holds . irritants)
  (unless holds (apply error "assertion failed" irritants)))

;;> (1+ z) returns z plus one.
(define (1+ number) (+ number 1))
;;> (1- z) returns z minus one.
(define (1- number) (- number 1))
;;> (cube z) returns the third power of z.
(define (cube number) (* number number number))

;;> (exact-rational? obj) says whether obj is an exact integer or ratio.
(define (exact-rational? object) (and (rational? object) (exact? object)))
;;> (exact-nonnegative-integer? obj) says whether obj is an exact integer from 0 up.
(define (exact-nonnegative-integer? object) (and (exact-integer? object) (>= object 0)))
;;> (exact-positive-integer? obj) says whether obj is an exact integer from 1 up.
(define (exact-positive-integer? object) (and (exact-integer? object) (> object 0)))

(define-syntax expect-count
  (syntax-rules ()
    ((_ who count)
     (expect who exact-nonnegative-integer? "an exact integer that is not negative" count))))

;;> (random limit) returns a random number from 0 up to but not including limit, and as exact as
;;>   that.
(define (random limit)
  (cond ((exact-positive-integer? limit) (random-integer limit))
        ((and (rational? limit) (inexact? limit) (positive? limit))
         ;; The product can round up to the limit.
         (let ((number (* limit (random-real))))
           (if (< number limit) number (random limit))))
        (else (%wrong-type 'random "a positive exact integer or inexact real" limit))))

;;> (real-time) returns the elapsed milliseconds since some moment in the past.
(define (real-time) (/ (* 1000.0 (current-jiffy)) (jiffies-per-second)))
;;> (current-time) returns the whole seconds since 1970.
(define (current-time) (exact (floor (current-second))))

;;> (fluid-let ((variable value) ...) body ...) assigns the variables for as long as body runs.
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

;;> (named-lambda (name . parameters) body ...) makes a procedure that has a name.
(define-syntax named-lambda
  (syntax-rules ()
    ((_ (name . parameters) first rest ...)
     (let ((name (lambda parameters first rest ...))) name))))

;;> (define-syntax-rule (keyword . pattern) template) defines a macro of one rule.
(define-syntax define-syntax-rule
  (syntax-rules ()
    ((_ (keyword . pattern) template)
     (define-syntax keyword (syntax-rules () ((_ . pattern) template))))))

;;> (write-line obj [port]) writes obj and a newline.
(define (write-line object . port)
  (apply write object port)
  (apply newline port))

;;> (condition/report-string error) returns its message and irritants as one string.
(define (condition/report-string condition)
  (expect condition/report-string error-object? "an error object" condition)
  (call-with-output-string
   (lambda (port)
     (display (error-object-message condition) port)
     (for-each (lambda (irritant)
                 (write-char #\space port)
                 (write irritant port))
               (error-object-irritants condition)))))
