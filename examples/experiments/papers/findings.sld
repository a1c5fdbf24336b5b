;; A paper's claim, one figure of ours, and the criterion that turns the figure into a verdict.
(define-library (papers findings)
  (import (scheme base) (srfi 1) (papers text))
  (export finding at-most at-least below above measured conjecture
          in-turn verdicts verdict-name finding-verdict write-findings)
  (begin
    (define-record-type criterion (make-criterion words compare bound) criterion?
      (words criterion-words)
      (compare criterion-compare)
      (bound criterion-bound))

    (define (at-most bound) (make-criterion "at most" <= bound))
    (define (at-least bound) (make-criterion "at least" >= bound))
    (define (below bound) (make-criterion "below" < bound))
    (define (above bound) (make-criterion "above" > bound))

    (define (measured . parts) (text " *Measured:* " parts))
    (define (conjecture . parts) (text " *Conjecture:* " parts))

    (define-record-type finding-type (make-finding verdict cells explanations) finding?
      (verdict finding-verdict)
      (cells finding-cells)
      (explanations finding-explanations))

    (define verdicts '(agrees disagrees unmeasured))

    (define (verdict-name verdict)
      (if (eq? verdict 'unmeasured) "not measured" (symbol->string verdict)))

    ;; `show` turns the figure into text. The explanations appear only with a disagreement.
    (define (finding claim quantity figure show criterion . explanations)
      (let ((bound (criterion-bound criterion)))
        (make-finding (cond ((not figure) 'unmeasured)
                            (((criterion-compare criterion) figure bound) 'agrees)
                            (else 'disagrees))
                      (list claim quantity (show figure)
                            (text (criterion-words criterion) " " (show bound)))
                      explanations)))

    ;; Runs experiments, each of which writes its part of the page and returns its findings.
    (define (in-turn . experiments)
      (concatenate (map-in-order (lambda (experiment) (experiment)) experiments)))

    (define (write-findings findings)
      (let ((numbers (iota (length findings) 1)))
        (table '("" "the paper's claim" "our measurement" "figure" "criterion" "verdict")
               (map (lambda (number finding)
                      `(,number ,@(finding-cells finding)
                                ,(text "**" (verdict-name (finding-verdict finding)) "**")))
                    numbers findings))
        (for-each (lambda (number finding)
                    (when (eq? (finding-verdict finding) 'disagrees)
                      (paragraph "**Claim " number ".**" (finding-explanations finding))))
                  numbers findings)))))
