;; A name that eval has met but nothing has defined lasts only as long as code refers to it.
;; stress-interval: 9973
(import (scheme base) (scheme eval) (scheme repl) (srfi 64) (midden gc))
(include "support/garbage.inc")

(define serial 0)
(define (new-name)
  (set! serial (+ serial 1))
  (string->symbol (string-append "unbound-" (number->string serial))))

(define (used-bytes-after-churn rounds environment)
  (do ((i 0 (+ i 1))) ((= i rounds))
    (for-each (lambda (form) (guard (error ((error-object? error) #f)) (eval form environment)))
              `(,(new-name) (,(new-name) 1) (set! ,(new-name) 1) (lambda () ,(new-name))
                (list ,(new-name) (if)))))
  (free-all-garbage)
  (cdr (assq 'used-bytes (gc-stats))))

(test-begin "unbound names")

(for-each
 (lambda (environment)
   (let ((reader (eval '(lambda () (later)) environment))
         (writer (eval '(lambda (x) (set! later x)) environment))
         (before (used-bytes-after-churn 100 environment))
         (rounds 1000))
     ;; Keeping a name takes over 130 bytes. The tables' empty slots take up to 50 for a while.
     (test-assert (< (- (used-bytes-after-churn rounds environment) before) (* rounds 5 70)))
     (eval '(define (later) 'defined) environment)
     (test-eq "a forward reference finds its definition" 'defined (reader))
     (writer (lambda () 'assigned))
     (test-eq 'assigned (eval '(later) environment))))
 (list (environment '(scheme base)) (interaction-environment)))

(let ((environment (environment '(scheme base))))
  (eval '(lambda () (first-mention)) environment)
  (eval '(define first-mention 1) environment)
  (let ((reader (eval '(lambda () (char-upcase #\a)) environment)))
    (free-all-garbage)
    (test-eqv "a definition outlasts the code that mentioned it" 1
      (eval 'first-mention environment))
    (eval '(import (scheme char)) environment)
    (test-eqv "an import satisfies a forward reference" #\A (reader))))

(test-end)
