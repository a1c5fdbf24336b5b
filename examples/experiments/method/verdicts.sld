;; The verdicts of a run as a file, and the comparison of two such files.
(define-library (method verdicts)
  (import (scheme base) (scheme cxr) (scheme file) (scheme read) (scheme write) (srfi 1) (method text))
  (export write-verdicts read-verdicts compare-verdicts)
  (begin
    (define format '(midden-verdicts 1))

    (define (file-in folder) (text folder "/verdicts"))

    ;; An entry is (PAPER NUMBER CLAIM VERDICT FIGURE).
    (define (write-verdicts folder entries)
      (with-output-to-file (file-in folder)
        (lambda () (for-each (lambda (datum) (write datum) (newline)) (cons format entries)))))

    ;; #f if the folder has none.
    (define (read-verdicts folder)
      (guard (problem ((or (file-error? problem) (read-error? problem)) #f))
        (with-input-from-file (file-in folder)
          (lambda ()
            (and (equal? (read) format)
                 (let ((entries (unfold eof-object? values (lambda (entry) (read)) (read))))
                   (and (every (lambda (entry) (and (list? entry) (= (length entry) 5))) entries)
                        entries)))))))

    (define (same-claim? a b) (and (equal? (first a) (first b)) (equal? (third a) (third b))))

    (define (opposite? pair) (lset= equal? (map fourth pair) '("agrees" "disagrees")))

    ;; Prints the verdicts that differ. True if the runs share a claim, and none are opposite.
    (define (compare-verdicts these those)
      (let* ((pairs (filter-map (lambda (this)
                                  (let ((that (find (lambda (that) (same-claim? this that)) those)))
                                    (and that (list this that))))
                                these))
             (changed (remove (lambda (pair) (apply equal? (map fourth pair))) pairs)))
        (for-each (lambda (pair)
                    (display (text (if (opposite? pair) "OPPOSITE " "") (caar pair) " " (cadar pair)
                                   ": " (caddar pair) "\n"
                                   (map (lambda (entry)
                                          (list "    " (fourth entry) ": " (fifth entry) "\n"))
                                        pair))))
                  changed)
        (display (text (length pairs) " claims in both runs, " (length changed) " with another verdict, "
                       (count opposite? changed) " opposite\n"))
        (and (pair? pairs) (not (any opposite? changed)))))))
