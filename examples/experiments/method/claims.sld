;; A paper's claim, the figure of ours that tests it, the verdict, and the notes that go with that.
(define-library (method claims)
  (import (scheme base) (srfi 1) (method criteria) (method figures) (method markdown) (method text))
  (export claim simulated not-measured control profile always
          verdicts claim-verdict claim-words claim-figure-text claim-is-open? write-claims)
  (begin
    ;; ---- Notes. They appear when the figure misses its criterion. ----

    (define-record-type note (make-note always? figure write) note?
      (always? note-always?)
      (figure note-figure) ; of a control
      (write note-write))  ; from the criterion and the claim's own place beside it, to text

    (define (profile . parts)
      (make-note #f #f (lambda (criterion place) (prose parts))))

    ;; The claim's figure again, in a situation that lacks one possible cause of a disagreement.
    (define (control situation figure cause)
      (make-note #f figure
                 (lambda (criterion place)
                   (prose situation ", the figure is " figure
                          (conclusion place (place-beside criterion figure) cause) "."))))

    (define (conclusion claim-place control-place cause)
      (case control-place
        ((inside) (if (eq? claim-place 'outside)
                      (list ", which meets the criterion, so " cause " may be the reason")
                      ", which meets the criterion"))
        ((outside) (if (eq? claim-place 'outside)
                       (list ", which still misses, so " cause " alone does not explain it")
                       ", which misses the criterion"))
        ((across) ", which is too near the criterion to tell")
        (else "")))

    ;; For a note that also qualifies an agreement.
    (define (always note) (make-note #t (note-figure note) (note-write note)))

    ;; ---- Claims ----

    (define-record-type claim-type (make-claim where words quantity figure criterion notes simulated?)
      claim?
      (where claim-where)
      (words claim-words)
      (quantity claim-quantity) ; without a figure, the reason for that
      (figure claim-figure)
      (criterion claim-criterion)
      (notes claim-notes)
      (simulated? claim-simulated?))

    (define (claim where words quantity figure criterion first-note . notes)
      (make-claim where words quantity figure criterion (cons first-note notes) #f))

    (define (simulated where words quantity figure criterion . notes)
      (make-claim where words quantity figure criterion notes #t))

    (define (not-measured where words reason) (make-claim where words reason #f #f '() #f))

    (define (place-of-claim claim)
      (and (claim-figure claim) (place-beside (claim-criterion claim) (claim-figure claim))))

    (define verdicts '("agrees" "disagrees" "inconclusive" "simulated" "not measured"))

    (define (claim-verdict claim)
      (let ((place (place-of-claim claim)))
        (cond ((not place) "not measured")
              ((claim-simulated? claim) "simulated")
              (else (case place ((inside) "agrees") ((outside) "disagrees") (else "inconclusive"))))))

    (define (claim-figure-text claim) (prose (or (claim-figure claim) "–")))

    ;; A disagreement for which a control leaves its cause standing, or that has no control.
    (define (claim-is-open? claim)
      (let ((controls (filter-map note-figure (claim-notes claim))))
        (and (equal? (claim-verdict claim) "disagrees")
             (not (and (pair? controls)
                       (every (lambda (figure)
                                (eq? (place-beside (claim-criterion claim) figure) 'outside))
                              controls))))))

    ;; ---- The tables ----

    (define (verdict-cell claim)
      (list "**" (claim-verdict claim) "**"
            (if (claim-simulated? claim)
                (case (place-of-claim claim)
                  ((inside) ", points the same way")
                  ((outside) ", points the other way")
                  (else ", points neither way"))
                "")))

    (define (claim-cell claim) (list (claim-words claim) " (" (claim-where claim) ")"))

    (define (measured-row number claim)
      (list number (claim-cell claim) (claim-quantity claim) (claim-figure claim)
            (criterion->text (claim-criterion claim) (figure-unit (claim-figure claim)))
            (verdict-cell claim)))

    (define (unmeasured-row number claim)
      (list number (claim-cell claim)
            (if (claim-figure claim)
                (list "A run that it needs gave no figure: it exhausted its heap, had no such "
                      "collection, or lacked valgrind or a second core.")
                (claim-quantity claim))))

    (define (write-notes number claim)
      (let* ((place (place-of-claim claim))
             (notes (filter (lambda (note) (or (note-always? note) (eq? place 'outside)))
                            (claim-notes claim))))
        (unless (null? notes)
          (paragraph "**Claim " number ".** "
                     (join (map (lambda (note) ((note-write note) (claim-criterion claim) place))
                                notes)
                           " ")))))

    (define (write-claims claims)
      (let-values (((measured unmeasured)
                    (partition (lambda (entry) (place-of-claim (second entry)))
                               (zip (iota (length claims) 1) claims))))
        (define (each show entries) (map-in-order (lambda (entry) (apply show entry)) entries))
        (table '("" "the paper's claim" "what we measure" "figure" "criterion" "verdict")
               (each measured-row measured))
        (table '("" "**not measured**" "why") (each unmeasured-row unmeasured))
        (each write-notes measured)))))
