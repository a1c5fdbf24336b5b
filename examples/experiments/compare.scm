;; compare.scm RAW_FOLDER RAW_FOLDER: shows the verdicts in which two runs of the experiments differ.
;; It fails if one agrees with a claim with which the other disagrees.
(import (scheme base) (scheme process-context) (scheme write) (method text) (method verdicts))

(define (give-up . parts)
  (display (text "papers: " parts "\n") (current-error-port))
  (exit 2))

(define (verdicts-in folder)
  (or (read-verdicts folder) (give-up folder " has no verdicts of a run of `make papers`")))

(unless (= (length (command-line)) 3)
  (give-up "name the folders of two runs: make papers-compare RAW=FOLDER WITH=FOLDER"))

(exit (apply compare-verdicts (map verdicts-in (cdr (command-line)))))
