;; The page: an introduction, the claims of all papers, and then their measurements.
(define-library (method page)
  (import (scheme base) (scheme write) (srfi 1) (method claims) (method criteria)
          (method experiment) (method markdown) (method text))
  (export make-section section-name section-claims write-page)
  (begin
    (define-record-type section (make-section name authors claims measurements) section?
      (name section-name)
      (authors section-authors)
      (claims section-claims)
      (measurements section-measurements)) ; as Markdown

    (define (link words anchor) (list "[" words "](#" anchor ")"))

    (define (write-summary sections)
      (table `("paper" "by" ,@verdicts)
             (map (lambda (section)
                    `(,(link (section-name section) (section-name section))
                      ,(section-authors section)
                      ,@(map (lambda (verdict)
                               (count (lambda (claim) (equal? (claim-verdict claim) verdict))
                                      (section-claims section)))
                             verdicts)))
                  sections)))

    (define (write-introduction sections)
      (heading 1 "The papers, repeated")
      (paragraph "Do the results of midden's five papers hold for Scheme programs on today's machines? "
                 "This page lists each quantitative claim of their evaluations, and tests those that "
                 "midden can. `make papers` writes it.")
      (when (tiny?)
        (paragraph "**This is a run at the tiny scale, which only tests the experiments.**"))
      (write-summary sections)
      (heading 2 "How to read the tables")
      (paragraph "A figure such as 1.07 (1.02 to 1.12) has its 95% confidence interval in brackets; "
                 "[experiments.md](experiments.md#the-method) says how that is found. \"A over B\" is "
                 "A divided by B, and over several [programs](performance.md#the-programs) it is the "
                 "geometric mean. A heap of 3× live is fixed at three times the program's peak of live "
                 "data. One thread collects, unless more are stated. A dash stands for a run that "
                 "exhausted its heap, or had no collection of the kind in question.")
      (table '("verdict" "meaning")
             '(("agrees" "The whole interval meets the criterion.")
               ("disagrees" ("None of it does. A note then gives a profile, or a *control*: the same "
                             "figure without one possible cause, to show whether that is the reason."))
               ("inconclusive" "The interval lies on both sides of the criterion.")
               ("simulated" "The figure comes from a model of caches or threads, so it is not judged.")
               ("not measured" "midden lacks something that the experiment needs.")))
      (paragraph "The papers measured other languages, programs and machines, so a criterion asks for "
                 "the direction and the rough size of an effect. It follows from the paper by one of "
                 "these rules, and names that rule. Of figures for several machines, the weakest counts.")
      (table '("rule" "meaning") rules))

    (define (write-page sections)
      (write-introduction sections)
      (for-each (lambda (section)
                  (heading 2 (section-name section))
                  (paragraph (section-authors section) ". "
                             (link "The measurements" (list "measurements-" (section-name section)))
                             " are below.")
                  (write-claims (section-claims section)))
                sections)
      (for-each (lambda (section)
                  (heading 2 (text "Measurements: " (section-name section)))
                  (display (section-measurements section)))
                sections))))
