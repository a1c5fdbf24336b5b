;; The procedures of (midden gc), and how they refuse what is wrong.
;; no-shuffle: it checks which collector is current
(import (scheme base) (srfi 64) (midden gc))

(define (statistic key) (cdr (assq key (gc-stats))))

(define (growth key thunk)
  (let ((before (statistic key)))
    (thunk)
    (- (statistic key) before)))

(define (mentions? text)
  (lambda (error)
    (let ((message (error-object-message error)) (length (string-length text)))
      (let search ((start 0))
        (and (<= (+ start length) (string-length message))
             (or (string=? text (substring message start (+ start length)))
                 (search (+ start 1))))))))

(define garbage #f)

(test-group "statistics"
  (if (eq? (gc-algorithm) 'auto)
      (test-assert (memq (statistic 'algorithm) '(generational mark-sweep mark-compact rc)))
      (test-eq (gc-algorithm) (statistic 'algorithm)))
  (for-each (lambda (key) (test-assert (symbol->string key) (exact-integer? (statistic key))))
            '(collections full-collections switches allocated-bytes used-bytes heap-bytes
              moved-objects pinned-objects))
  (gc)
  (test-equal 1 (growth 'collections gc-collect))
  (test-equal 1 (growth 'collections gc))
  (test-equal 1 (growth 'full-collections gc))
  (test-approximate 1600000
      (growth 'allocated-bytes (lambda () (set! garbage (make-list 100000 0))))
    20000)
  (gc)
  (test-assert (<= 1600000 (statistic 'used-bytes) (statistic 'heap-bytes)))
  (test-assert (inexact? (statistic 'gc-seconds)))
  (test-assert (< 0 (statistic 'max-pause-seconds) (statistic 'gc-seconds))))

(test-group "addresses"
  (test-assert (not (= (gc-address garbage) (gc-address (cdr garbage)))))
  (test-error (mentions? "in the heap") (gc-address 5)))

(test-group "names"
  (let ((first (gc-algorithm)))
    (test-assert (memq first (gc-algorithms)))
    (test-eq "the previous name is returned" first (gc-set-algorithm 'mark-split))
    (test-equal 1 (growth 'switches (lambda () (gc-set-algorithm 'McCarthy))))
    (test-eq "a second name, in any case" 'mark-sweep (gc-algorithm))
    (test-error (mentions? "linear-mark") (gc-set-algorithm 'no-such-collector))
    (test-error (mentions? "symbol") (gc-set-algorithm 5))
    (test-eq "a refused switch changes nothing" 'mark-sweep (gc-set-algorithm first))))

(test-group "options"
  (test-equal '(2 2048) (map gc-option '(backup-every split-threshold)))
  (for-each (lambda (entry)
              (gc-set-option (car entry) (cdr entry))
              (test-equal (symbol->string (car entry)) (cdr entry) (gc-option (car entry))))
            (gc-options))
  (gc-set-option 'backup-every 7)
  (gc-set-option 'defragment #f)
  (for-each gc-set-algorithm (gc-algorithms))
  (test-equal "options outlast switches" '(7 #f) (map gc-option '(backup-every defragment)))
  (test-error (mentions? "backup-every") (gc-option 'no-such-option))
  (test-error (mentions? "backup-every") (gc-set-option 'no-such-option 1))
  (test-error (mentions? "#t or #f") (gc-set-option 'defragment 1))
  (for-each (lambda (wrong) (test-error (mentions? "integer") (gc-set-option 'backup-every wrong)))
            (list -1 2.0 (expt 10 30) 'often))
  (test-equal "a refused value changes nothing" 7 (gc-option 'backup-every)))
