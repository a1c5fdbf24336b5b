;; Repeats the papers' experiments and writes papers.md. run.sh starts it, and runs its requests.
(import (scheme base) (scheme file) (scheme process-context) (scheme write) (srfi 1)
        (papers findings) (papers measure) (papers plot) (papers text)
        (papers mark-and-split) (papers linear-mark) (papers fast-conservative-gc)
        (papers effective-prefetch) (papers swiper))

(define-values (scale raw-folder page-folder only) (apply values (cdr (command-line))))

(define papers
  `(("mark-and-split" "Sagonas and Wilhelmsson (2006)" ,mark-and-split)
    ("linear-mark" "Meiohas, Blackburn and Petrank (2023)" ,linear-mark)
    ("fast-conservative-gc" "Shahriyar, Blackburn and McKinley (2014)" ,fast-conservative-gc)
    ("effective-prefetch" "Garner, Blackburn and Frampton (2007)" ,effective-prefetch)
    ("swiper" "Inführ (2019)" ,swiper)))

(define (give-up status . parts)
  (display (text "papers: " parts "\n") (current-error-port))
  (exit status))

(define-record-type section (make-section name authors findings body) section?
  (name section-name)
  (authors section-authors)
  (findings section-findings)
  (body section-body))

(define (run-section name authors experiments)
  (parameterize ((current-output-port (open-output-string)))
    (let ((findings (with-measurements (text raw-folder "/" name ".raw")
                                       (member only (list "all" name))
                      (lambda ()
                        (let ((findings (experiments)))
                          (paragraph (describe-conditions))
                          findings)))))
      (make-section name authors findings (get-output-string (current-output-port))))))

(define (write-introduction sections)
  (heading 1 "The papers, repeated")
  (paragraph "`make papers` writes this page; [experiments.md](experiments.md) describes how. "
             "Each verdict is computed from the figure and the criterion beside it. The papers "
             "measured other languages, programs and machines, so the criteria ask for the "
             "direction and the rough size of an effect. An explanation says whether it is "
             "*measured* or *conjecture*.")
  (when (tiny?)
    (paragraph "**This is a run at the tiny scale, which only tests the experiments.**"))
  (table `("paper" "by" ,@(map verdict-name verdicts))
         (map (lambda (section)
                `(,(text "[" (section-name section) "](#" (section-name section) ")")
                  ,(section-authors section)
                  ,@(map (lambda (verdict)
                           (count (lambda (finding) (eq? (finding-verdict finding) verdict))
                                  (section-findings section)))
                         verdicts)))
              sections))
  (paragraph "The programs are [the benchmarks](performance.md#the-programs), each run in a fresh "
             "process, with one collecting thread unless stated. A heap of 3× live is fixed at three "
             "times the program's peak live data. A mean of ratios is geometric. A dash stands "
             "for a run that exhausted its heap, or had no collection of the kind in question."))

(define (write-section section)
  (heading 2 (section-name section))
  (paragraph (section-authors section) ".")
  (write-findings (section-findings section))
  (display (section-body section)))

(unless (or (member only '("all" "none")) (assoc only papers))
  (give-up 2 "ONLY must be none or one of " (join (map car papers) ", ") "; got " only))

(guard (problem ((stale-measurements? problem) (give-up 1 (error-object-message problem))))
  (parameterize ((tiny? (string=? scale "tiny")) (plot-folder page-folder))
    (let ((sections (map-in-order (lambda (paper) (apply run-section paper)) papers)))
      (with-output-to-file (text page-folder "/papers.md")
        (lambda ()
          (write-introduction sections)
          (for-each write-section sections))))))

(unless (null? (failed-requests))
  (give-up 1 "the page is written, but these runs failed:\n" (join (failed-requests) "\n")))
