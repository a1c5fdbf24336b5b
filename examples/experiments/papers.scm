;; Repeats the papers' experiments and writes papers.md. run.sh starts it, and runs its requests.
;;
;; A paper is a procedure that declares experiments, and returns a list of their reporters. Once all
;; have run, each of those writes its measurements as Markdown, and returns its claims.
(import (scheme base) (scheme file) (scheme process-context) (srfi 1)
        (method claims) (method experiment) (method markdown) (method page) (method plot)
        (method requests) (method store) (method text) (method verdicts)
        (papers mark-and-split) (papers linear-mark) (papers fast-conservative-gc)
        (papers effective-prefetch) (papers swiper))

(define-values (scale repeat-word only raw-folder page-folder) (apply values (cdr (command-line))))

(define repeat (string->number repeat-word))

(define papers
  `(("mark-and-split" "Sagonas and Wilhelmsson (2006)" ,mark-and-split)
    ("linear-mark" "Meiohas, Blackburn and Petrank (2023)" ,linear-mark)
    ("fast-conservative-gc" "Shahriyar, Blackburn and McKinley (2014)" ,fast-conservative-gc)
    ("effective-prefetch" "Garner, Blackburn and Frampton (2007)" ,effective-prefetch)
    ("swiper" "Inführ (2019)" ,swiper)))

(define (give-up status . parts)
  (report parts)
  (exit status))

;; #f for a paper that is not to be measured now, and was not before.
(define (open-store paper)
  (let ((file (text raw-folder "/" (first paper) ".raw")))
    (cond ((member only (list "all" (first paper))) (make-empty-store file scale repeat))
          ((file-exists? file) (load-store file scale))
          (else #f))))

;; Returns a procedure that makes the paper's section.
(define (declare store name authors experiments)
  (report (if (store-is-loaded? store) "reading " "preparing ") name)
  (let ((machine (with-store store machine)) (reporters (with-store store experiments)))
    (lambda ()
      (parameterize ((current-output-port (open-output-string)))
        (paragraph "Measured on " (machine 'cpu) " with " (machine 'cores) " cores, in "
                   (- (store-size store) 1) " runs.")
        (let ((claims (concatenate (map-in-order (lambda (reporter) (with-store store reporter))
                                                 reporters))))
          (make-section name authors claims (get-output-string (current-output-port))))))))

(define (each-claim visit sections)
  (append-map (lambda (section)
                (let ((claims (section-claims section)))
                  (filter-map (lambda (number claim) (visit (section-name section) number claim))
                              (iota (length claims) 1) claims)))
              sections))

(define (publish sections folder)
  (with-output-to-file (text folder "/papers.md") (lambda () (write-page sections)))
  (write-verdicts raw-folder
                  (each-claim (lambda (name number claim)
                                (list name number (prose (claim-words claim)) (claim-verdict claim)
                                      (claim-figure-text claim)))
                              sections))
  (report "wrote " folder "/papers.md")
  (let ((open (each-claim (lambda (name number claim) (and (claim-is-open? claim) (text name " " number)))
                          sections)))
    (unless (null? open)
      (report "no control settles these disagreements, so read their notes: " (join open ", ")))))

(define (repeat-papers)
  (let* ((stores (map open-store papers))
         (section-makers (filter values (map-in-order (lambda (store paper)
                                                        (and store (apply declare store paper)))
                                                      stores papers)))
         ;; A part of the page must not replace the whole.
         (folder (if (every values stores) page-folder raw-folder)))
    (when (null? section-makers)
      (give-up 1 raw-folder " has no measurements"))
    (run-experiments)
    (for-each save-store (remove store-is-loaded? (filter values stores)))
    (parameterize ((plot-folder folder))
      (publish (map-in-order (lambda (make) (make)) section-makers) folder))))

(unless (or (member only '("all" "none")) (assoc only papers))
  (give-up 2 "ONLY must be none or one of " (join (map car papers) ", ") "; got " only))

(unless (and (exact-integer? repeat) (positive? repeat))
  (give-up 2 "REPEAT must be a whole number from 1 on; got " repeat-word))

(guard (problem ((refusal? problem) (give-up 1 (error-object-message problem))))
  (parameterize ((tiny? (string=? scale "tiny")))
    (repeat-papers)))

(unless (null? (failed-requests))
  (give-up 1 "the page is written, but these runs failed:\n" (join (failed-requests) "\n")))
