;; Test runners, and the properties of the latest result.

(define-record-type test-runner
  (make-runner)
  test-runner?
  (passes test-runner-pass-count set-passes!)
  (failures test-runner-fail-count set-failures!)
  (unexpected-passes test-runner-xpass-count set-unexpected-passes!)
  (expected-failures test-runner-xfail-count set-expected-failures!)
  (skips test-runner-skip-count set-skips!)
  (groups runner-groups set-runner-groups!) ; innermost first
  ;; Three lists of specifiers: the tests to skip, to expect to fail, and to run (all if empty).
  (skipped runner-skipped set-runner-skipped!)
  (failing runner-failing set-runner-failing!)
  (selected runner-selected set-runner-selected!)
  (result test-result-alist set-result!)
  (aux-value test-runner-aux-value test-runner-aux-value!)
  (on-test-begin test-runner-on-test-begin test-runner-on-test-begin!)
  (on-test-end test-runner-on-test-end test-runner-on-test-end!)
  (on-group-begin test-runner-on-group-begin test-runner-on-group-begin!)
  (on-group-end test-runner-on-group-end test-runner-on-group-end!)
  (on-bad-count test-runner-on-bad-count test-runner-on-bad-count!)
  (on-bad-end-name test-runner-on-bad-end-name test-runner-on-bad-end-name!)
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

(define (test-runner-reset runner)
  (for-each (lambda (set-count!) (set-count! runner 0))
            (list set-passes! set-failures! set-unexpected-passes! set-expected-failures!
                  set-skips!))
  (for-each (lambda (set-list!) (set-list! runner '()))
            (list set-runner-groups! set-runner-skipped! set-runner-failing!
                  set-runner-selected! set-result!)))

(define (do-nothing . arguments) #f)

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

(define (test-runner-group-stack runner)
  (map group-name (runner-groups runner)))

(define (test-runner-group-path runner)
  (reverse (test-runner-group-stack runner)))

(define (test-runner-test-name runner)
  (test-result-ref runner 'test-name ""))

;;; The current runner

(define test-runner-current (make-settable-parameter #f))

(define (test-runner-get)
  (or (test-runner-current) (error "there is no current test runner; call test-begin first")))

;;; Result properties

(define (test-result-ref runner name . default)
  (cond ((assq name (test-result-alist runner)) => cdr)
        ((pair? default) (car default))
        (else #f)))

(define (test-result-remove runner name)
  (set-result! runner
               (let without ((entries (test-result-alist runner)))
                 (cond ((null? entries) '())
                       ((eq? (caar entries) name) (cdr entries))
                       (else (cons (car entries) (without (cdr entries))))))))

(define (test-result-set! runner name value)
  (test-result-remove runner name)
  (set-result! runner (cons (cons name value) (test-result-alist runner))))

(define (test-result-clear runner)
  (set-result! runner '()))

(define (test-result-kind . runner)
  (test-result-ref (if (pair? runner) (car runner) (test-runner-get)) 'result-kind))

(define (test-passed? . runner)
  (and (memq (apply test-result-kind runner) '(pass xpass)) #t))
