;; SRFI 64: an API for test suites (Bothner, 2005).
;;
;; The simple runner prints nothing unless a test goes wrong, and writes no log file. A failure
;; that it sees makes the program's exit status 1.
(define-library (srfi 64)
  (import (scheme base) (scheme case-lambda) (scheme eval) (scheme read) (scheme repl)
          (scheme write) (only (midden core) %set-exit-status!)
          (only (midden core dynamic) make-settable-parameter))
  ;;> (test-runner? obj) says whether obj is a test runner.
  (export
   test-assert test-eq test-eqv test-equal test-approximate test-error test-read-eval-string
   test-begin test-end test-group test-group-with-cleanup
   test-skip test-expect-fail test-match-name test-match-nth test-match-any test-match-all
   test-apply test-with-runner

   test-runner? test-runner-current test-runner-get test-runner-factory test-runner-create
   test-runner-null test-runner-simple test-runner-reset
   test-runner-pass-count test-runner-fail-count test-runner-xpass-count
   test-runner-xfail-count test-runner-skip-count
   test-runner-test-name test-runner-group-path test-runner-group-stack
   test-runner-aux-value test-runner-aux-value!

   test-result-kind test-passed? test-result-ref test-result-set! test-result-remove
   test-result-clear test-result-alist

   test-runner-on-test-begin test-runner-on-test-begin! test-on-test-begin-simple
   test-runner-on-test-end test-runner-on-test-end! test-on-test-end-simple
   test-runner-on-group-begin test-runner-on-group-begin! test-on-group-begin-simple
   test-runner-on-group-end test-runner-on-group-end! test-on-group-end-simple
   test-runner-on-bad-count test-runner-on-bad-count! test-on-bad-count-simple
   test-runner-on-bad-end-name test-runner-on-bad-end-name! test-on-bad-end-name-simple
   test-runner-on-final test-runner-on-final! test-on-final-simple)
  (include "64/runner.scm" "64/simple.scm" "64/control.scm" "64/checks.scm"))
