;; The simple runner, which speaks only of what went wrong.

(define (say . items)
  (for-each display items)
  (newline))

(define (write-raised object)
  (cond ((error-object? object)
         (display (error-object-message object))
         (for-each (lambda (irritant) (display " ") (write irritant))
                   (error-object-irritants object)))
        (else (write object))))

(define (show-property runner name label show)
  (let ((entry (assq name (test-result-alist runner))))
    (when entry
      (display label)
      (show (cdr entry))
      (newline))))

(define (show-test runner verdict)
  (display verdict)
  (for-each (lambda (name) (display name) (display ": "))
            (test-runner-group-path runner))
  (say (test-runner-test-name runner))
  (show-property runner 'source-form "  form:     " write)
  (show-property runner 'expected-value "  expected: " write)
  (show-property runner 'expected-error "  expected: an error, of type " write)
  (show-property runner 'actual-value "  actual:   " write)
  (show-property runner 'actual-error "  raised:   " write-raised))

;;> (test-on-test-begin-simple runner) is what the simple runner calls before each test.
(define (test-on-test-begin-simple runner) #f)
;;> (test-on-group-begin-simple runner name count) is what the simple runner calls when a group
;;>   opens.
(define (test-on-group-begin-simple runner name count) #f)
;;> (test-on-group-end-simple runner) is what the simple runner calls when a group closes.
(define (test-on-group-end-simple runner) #f)

;;> (test-on-test-end-simple runner) is what the simple runner calls after each test.
(define (test-on-test-end-simple runner)
  (let ((kind (test-result-kind runner)))
    (when (memq kind '(fail xpass))
      (%set-exit-status! 1)
      (show-test runner (if (eq? kind 'fail) "FAIL " "XPASS ")))))

;;> (test-on-bad-count-simple runner actual expected) is what the simple runner calls when a group
;;>   has the wrong number of tests.
(define (test-on-bad-count-simple runner actual expected)
  (%set-exit-status! 1)
  (say "FAIL " (car (test-runner-group-stack runner)) ": the group has " actual
       " tests, but test-begin announced " expected))

;;> (test-on-bad-end-name-simple runner begin-name end-name) is what the simple runner calls when
;;>   test-end names another group.
(define (test-on-bad-end-name-simple runner begin-name end-name)
  (error "test-end: the names of test-begin and test-end differ:" begin-name end-name))

;;> (test-on-final-simple runner) is what the simple runner calls when the outermost group closes.
(define (test-on-final-simple runner)
  (define (mention count what)
    (when (> count 0)
      (for-each display (list ", " count what))))
  (when (> (+ (test-runner-fail-count runner) (test-runner-xpass-count runner)) 0)
    (display (test-runner-pass-count runner))
    (display " passed")
    (mention (test-runner-fail-count runner) " failed")
    (mention (test-runner-xpass-count runner) " passed unexpectedly")
    (mention (test-runner-xfail-count runner) " failed as expected")
    (mention (test-runner-skip-count runner) " skipped")
    (newline)))

;;> (test-runner-simple) makes a runner that prints failures and a summary.
(define (test-runner-simple)
  (let ((runner (test-runner-null)))
    (test-runner-on-test-begin! runner test-on-test-begin-simple)
    (test-runner-on-test-end! runner test-on-test-end-simple)
    (test-runner-on-group-begin! runner test-on-group-begin-simple)
    (test-runner-on-group-end! runner test-on-group-end-simple)
    (test-runner-on-bad-count! runner test-on-bad-count-simple)
    (test-runner-on-bad-end-name! runner test-on-bad-end-name-simple)
    (test-runner-on-final! runner test-on-final-simple)
    runner))

(define current-factory test-runner-simple)

;;> (test-runner-factory [thunk]) returns the procedure that makes runners; with an argument, sets
;;>   it.
(define test-runner-factory
  (case-lambda
    (() current-factory)
    ((factory) (set! current-factory factory))))

;;> (test-runner-create) makes a runner with the current factory.
(define (test-runner-create)
  (current-factory))
