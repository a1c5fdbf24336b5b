;; Test runners, and the properties of the latest result.

(define-record-type test-runner
  (make-runner)
  test-runner?
  ;;> (test-runner-pass-count runner) counts the tests that passed as expected.
  (passes test-runner-pass-count set-passes!)
  ;;> (test-runner-fail-count runner) counts the tests that failed unexpectedly.
  (failures test-runner-fail-count set-failures!)
  ;;> (test-runner-xpass-count runner) counts the tests that passed but were expected to fail.
  (unexpected-passes test-runner-xpass-count set-unexpected-passes!)
  ;;> (test-runner-xfail-count runner) counts the tests that failed as expected.
  (expected-failures test-runner-xfail-count set-expected-failures!)
  ;;> (test-runner-skip-count runner) counts the tests and groups that were skipped.
  (skips test-runner-skip-count set-skips!)
  (groups runner-groups set-runner-groups!) ; innermost first
  ;;> (test-runner-test-name runner) returns the name of the current test or group, or "".
  (name test-runner-test-name set-runner-name!)
  ;; The specifiers of the tests to skip and to expect to fail, and one for each open test-apply.
  (skipped runner-skipped set-runner-skipped!)
  (failing runner-failing set-runner-failing!)
  (selected runner-selected set-runner-selected!)
  ;;> (test-result-alist runner) lists the properties of the latest result.
  (result test-result-alist set-result!)
  ;;> (test-runner-aux-value runner) returns the value that a custom runner keeps there.
  ;;> (test-runner-aux-value! runner obj) keeps obj in the runner.
  (aux-value test-runner-aux-value test-runner-aux-value!)
  ;;> (test-runner-on-test-begin runner) returns what it calls before each test.
  ;;> (test-runner-on-test-begin! runner callback) sets what it calls before each test.
  (on-test-begin test-runner-on-test-begin test-runner-on-test-begin!)
  ;;> (test-runner-on-test-end runner) returns what it calls after each test.
  ;;> (test-runner-on-test-end! runner callback) sets what it calls after each test.
  (on-test-end test-runner-on-test-end test-runner-on-test-end!)
  ;;> (test-runner-on-group-begin runner) returns what it calls when a group opens.
  ;;> (test-runner-on-group-begin! runner callback) sets what it calls when a group opens.
  (on-group-begin test-runner-on-group-begin test-runner-on-group-begin!)
  ;;> (test-runner-on-group-end runner) returns what it calls when a group closes.
  ;;> (test-runner-on-group-end! runner callback) sets what it calls when a group closes.
  (on-group-end test-runner-on-group-end test-runner-on-group-end!)
  ;;> (test-runner-on-bad-count runner) returns what it calls when a group has the wrong number of
  ;;>   tests.
  ;;> (test-runner-on-bad-count! runner callback) sets what it calls when a group has the wrong
  ;;>   number of tests.
  (on-bad-count test-runner-on-bad-count test-runner-on-bad-count!)
  ;;> (test-runner-on-bad-end-name runner) returns what it calls when test-end names another group.
  ;;> (test-runner-on-bad-end-name! runner callback) sets what it calls when test-end names another
  ;;>   group.
  (on-bad-end-name test-runner-on-bad-end-name test-runner-on-bad-end-name!)
  ;;> (test-runner-on-final runner) returns what it calls when the outermost group closes.
  ;;> (test-runner-on-final! runner callback) sets what it calls when the outermost group closes.
  (on-final test-runner-on-final test-runner-on-final!))

;; A group remembers the specifiers that were in force outside it, to put them back at its end.
(define-record-type group
  (make-group name expected-count count outer-skipped outer-failing owns-runner?)
  group?
  (name group-name)
  (expected-count group-expected-count)
  (count group-count set-group-count!)
  (outer-skipped group-outer-skipped)
  (outer-failing group-outer-failing)
  (owns-runner? group-owns-runner?))

;;> (test-runner-reset runner) clears its counts, groups and specifiers.
(define (test-runner-reset runner)
  (set-runner-name! runner "")
  (for-each (lambda (set-count!) (set-count! runner 0))
            (list set-passes! set-failures! set-unexpected-passes! set-expected-failures!
                  set-skips!))
  (for-each (lambda (set-list!) (set-list! runner '()))
            (list set-runner-groups! set-runner-skipped! set-runner-failing!
                  set-runner-selected! set-result!)))

(define (do-nothing . arguments) #f)

;;> (test-runner-null) makes a runner that only counts.
(define (test-runner-null)
  (let ((runner (make-runner)))
    (test-runner-reset runner)
    (test-runner-aux-value! runner #f)
    (for-each (lambda (set-callback!) (set-callback! runner do-nothing))
              (list test-runner-on-test-begin! test-runner-on-test-end!
                    test-runner-on-group-begin! test-runner-on-group-end!
                    test-runner-on-bad-count! test-runner-on-bad-end-name!
                    test-runner-on-final!))
    runner))

(define (count-result! runner kind)
  (define (increment! get set) (set runner (+ (get runner) 1)))
  (case kind
    ((pass) (increment! test-runner-pass-count set-passes!))
    ((fail) (increment! test-runner-fail-count set-failures!))
    ((xpass) (increment! test-runner-xpass-count set-unexpected-passes!))
    ((xfail) (increment! test-runner-xfail-count set-expected-failures!))
    (else (increment! test-runner-skip-count set-skips!))))

;;> (test-runner-group-stack runner) lists the names of the open groups, the innermost first.
(define (test-runner-group-stack runner)
  (map group-name (runner-groups runner)))

;;> (test-runner-group-path runner) lists the names of the open groups, the outermost first.
(define (test-runner-group-path runner)
  (reverse (test-runner-group-stack runner)))

;;; The current runner

;;> (test-runner-current [runner]) returns the current runner or #f; with an argument, sets it.
(define test-runner-current (make-settable-parameter #f))

;;> (test-runner-get) returns the current runner, or raises an error.
(define (test-runner-get)
  (or (test-runner-current) (error "there is no current test runner; call test-begin first")))

;;; Result properties

;;> (test-result-ref runner name [default]) returns a property of the latest result.
(define (test-result-ref runner name . default)
  (cond ((assq name (test-result-alist runner)) => cdr)
        ((pair? default) (car default))
        (else #f)))

;;> (test-result-remove runner name) removes a property of the latest result.
(define (test-result-remove runner name)
  (set-result! runner
               (let without ((entries (test-result-alist runner)))
                 (cond ((null? entries) '())
                       ((eq? (caar entries) name) (cdr entries))
                       (else (cons (car entries) (without (cdr entries))))))))

;;> (test-result-set! runner name value) sets a property of the latest result.
(define (test-result-set! runner name value)
  (test-result-remove runner name)
  (set-result! runner (cons (cons name value) (test-result-alist runner))))

;;> (test-result-clear runner) removes all properties of the latest result.
(define (test-result-clear runner)
  (set-result! runner '()))

;;> (test-result-kind [runner]) returns pass, fail, xpass, xfail or skip for the latest test, or #f.
(define (test-result-kind . runner)
  (test-result-ref (if (pair? runner) (car runner) (test-runner-get)) 'result-kind))

;;> (test-passed? [runner]) says whether the latest test passed, expectedly or not.
(define (test-passed? . runner)
  (and (memq (apply test-result-kind runner) '(pass xpass)) #t))
