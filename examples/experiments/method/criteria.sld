;; The few rules by which a paper's figure becomes a criterion. A claim names a rule and the paper's
;; figure, and never a bound of its own.
(define-library (method criteria)
  (import (scheme base) (scheme inexact) (method figures) (method statistics) (method text))
  (export above-1 below-1 half-the-effect twice-the-cost half twice roughly
          stated-least stated-most stated-range alike no-worse no-better
          criterion->text place-beside rules)
  (begin
    (define-record-type criterion (make-criterion lower upper rule papers-figure) criterion?
      (lower criterion-lower)
      (upper criterion-upper)
      (rule criterion-rule)
      (papers-figure criterion-papers-figure))

    (define rules
      '(("as stated" "The paper states a limit, or a range over its programs. We take it as it is.")
        ("half the effect" ("The paper finds a ratio that matters. We ask for its square root: "
                            "1.06 for 1.12, or 0.89 for 0.80."))
        ("twice the cost" "The paper finds a ratio that it calls small. We allow its square.")
        ("half, twice, roughly" ("The same factor of two for a share or an amount: at least half "
                                 "of it, at most twice, or between the two."))
        ("direction" "The paper's text says only which is greater. We compare with 1.")
        ("alike" "The paper says that two things are about the same. We allow 10%.")))

    (define (stated-range lower upper) (make-criterion lower upper "as stated" #f))
    (define (stated-least bound) (stated-range bound #f))
    (define (stated-most bound) (stated-range #f bound))

    (define (half-the-effect ratio)
      (make-criterion (and (> ratio 1) (sqrt ratio)) (and (< ratio 1) (sqrt ratio))
                      "half the effect of" ratio))

    (define (twice-the-cost ratio) (make-criterion #f (square ratio) "twice the cost of" ratio))

    (define (half amount) (make-criterion (/ amount 2) #f "half of" amount))
    (define (twice amount) (make-criterion #f (* amount 2) "twice" amount))
    (define (roughly amount) (make-criterion (/ amount 2) (* amount 2) "roughly" amount))

    (define above-1 (make-criterion 1 #f "direction" #f))
    (define below-1 (make-criterion #f 1 "direction" #f))

    (define tolerance 1.1)
    (define alike (make-criterion (/ tolerance) tolerance "alike" #f))
    (define no-worse (make-criterion #f tolerance "alike" #f))
    (define no-better (make-criterion (/ tolerance) #f "alike" #f))

    (define (criterion->text criterion unit)
      ;; Near 1, two places would not tell a criterion from the paper's figure.
      (define (show x)
        (if (and (eq? unit plain) (< 0.95 x 1.05) (not (zero? (modulo (round (* 1000 x)) 10))))
            (fixed x 3)
            (unit x)))
      (let ((lower (criterion-lower criterion))
            (upper (criterion-upper criterion))
            (papers (criterion-papers-figure criterion)))
        (text (cond ((not lower) (list "below " (show upper)))
                    ((not upper) (list "above " (show lower)))
                    (else (list (show lower) " to " (show upper))))
              ": " (criterion-rule criterion) (if papers (list " " (show papers)) ""))))

    ;; inside, outside, across, or #f for a missing figure.
    (define (place-beside criterion figure)
      (let ((interval (figure-interval figure)))
        (and interval (place-of interval (criterion-lower criterion) (criterion-upper criterion)))))))
