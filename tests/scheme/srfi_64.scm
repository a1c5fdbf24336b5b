;; SRFI 64, tested by running small suites under a runner that only keeps a log.
(import (scheme base) (srfi 64))

(define (recording-runner record!)
  (let ((runner (test-runner-null)))
    (test-runner-on-test-end! runner (lambda (runner) (record! (test-result-kind runner))))
    (test-runner-on-bad-count!
     runner (lambda (runner actual expected) (record! (list 'bad-count actual expected))))
    (test-runner-on-bad-end-name!
     runner (lambda (runner begun ended) (record! (list 'bad-name begun ended))))
    runner))

(define-syntax events
  (syntax-rules ()
    ((_ form ...)
     (let ((log '()))
       (test-with-runner (recording-runner (lambda (event) (set! log (cons event log))))
         form ...)
       (reverse log)))))

;; Not by the library itself, or one that passed everything would pass this too.
(unless (equal? '(pass fail fail) (events (test-assert 1) (test-assert #f) (test-equal 1 2)))
  (error "the library does not tell passes from failures"))

(test-begin "srfi 64")

(test-equal "each comparison uses its own predicate" '(fail pass fail pass pass fail)
  (events (test-eq (list 1) (list 1)) (test-eqv 2.0 2.0) (test-eqv 2 2.0)
          (test-equal (list 1) (list 1))
          (test-approximate 1 1.05 0.1) (test-approximate 1 1.2 0.1)))

(test-equal "an error fails a test and the suite goes on" '(fail fail pass)
  (events (test-assert (raise 'oops)) (test-equal (error "oops") 1) (test-assert #t)))

(test-equal "test-error" '(pass fail pass fail pass)
  (events (test-error (error "oops")) (test-error (values 1 2))
          (test-error symbol? (raise 'oops)) (test-error string? (raise 'oops))
          (test-error "named" #t (raise #f))))

(test-equal "a skipped test is not evaluated" '(pass skip skip skip pass)
  (events (test-skip "b")
          (test-assert "a" #t) (test-assert "b" (raise 'ran))
          (test-skip 2)
          (test-assert #f) (test-assert #f) (test-assert #t)))

(test-equal "expected failures" '(xfail xpass pass)
  (events (test-expect-fail 2) (test-assert #f) (test-assert #t) (test-assert #t)))

(test-equal "specifiers combine, and all of them count every test" '(skip pass skip skip pass)
  (events (test-skip (test-match-any "a" (test-match-nth 3)))
          (test-skip (test-match-all "b" (test-match-nth 4 1)))
          (test-assert "a" #t) (test-assert "b" #t) (test-assert "c" #t)
          (test-assert "b" #t) (test-assert "b" #t)))

(test-equal "specifiers end with their group" '(skip pass)
  (events (test-group "inner" (test-skip "a") (test-assert "a" #t))
          (test-assert "a" #t)))

(test-equal "a whole group can be skipped" '(pass)
  (events (test-skip "inner") (test-group "inner" (test-assert #f)) (test-assert #t)))

(test-equal "a nested group counts as one test" '(pass pass (bad-count 1 2))
  (events (test-begin "outer" 2)
          (test-group "inner" (test-assert #t) (test-assert #t))
          (test-end "outer")))

(test-equal "a wrong name at the end" '((bad-name "a" "b"))
  (events (test-begin "a") (test-end "b")))

(test-equal "test-apply selects tests" '(skip pass fail)
  (events (test-apply "b" (lambda () (test-assert "a" #f) (test-assert "b" #t)))
          (test-assert "a" #f)))

(test-equal "the cleanup runs after an error, and sees the group's definitions" 'resource
  (let ((cleaned #f))
    (guard (object ((eq? object 'oops) cleaned))
      (events (test-group-with-cleanup "group"
                (define resource 'resource)
                (raise 'oops)
                (set! cleaned resource))))))

(let ((runner (test-runner-null)) (path #f) (finals 0))
  (test-runner-on-test-begin! runner (lambda (runner) (set! path (test-runner-group-path runner))))
  (test-runner-on-final! runner (lambda (runner) (set! finals (+ finals 1))))
  (test-with-runner runner
    (test-group "a" (test-group "b" (test-assert #t) (test-equal "sum" 3 (+ 1 1)))))
  (test-equal '("a" "b") path)
  (test-equal 1 finals)
  (test-equal '(1 1) (list (test-runner-pass-count runner) (test-runner-fail-count runner)))
  (test-equal '("sum" 3 2 none)
    (map (lambda (name) (test-result-ref runner name 'none))
         '(test-name expected-value actual-value actual-error)))
  (test-assert (not (test-passed? runner)))
  (test-runner-reset runner)
  (test-equal 0 (test-runner-fail-count runner)))

(test-equal 7 (test-read-eval-string "(+ 3 4)"))
(test-error (test-read-eval-string "(+ 3"))
(test-error (test-read-eval-string "(+ 3 4) 5"))

(test-equal "a group's callbacks see its name" '("outer" "a" "inner" "" "inner" "outer")
  (let* ((runner (test-runner-null))
         (names '())
         (note! (lambda (runner . rest) (set! names (cons (test-runner-test-name runner) names)))))
    (test-runner-on-group-begin! runner note!)
    (test-runner-on-group-end! runner note!)
    (test-runner-on-test-begin! runner test-result-clear)
    (test-runner-on-test-end! runner note!)
    (test-with-runner runner
      (test-begin "outer") (test-assert "a" #t) (test-group "inner" (test-assert #t)) (test-end))
    (reverse names)))

(test-equal "the latest result outlasts the start of a group" '(pass pass)
  (events (test-assert #t) (test-group "group" (when (test-passed?) (test-assert #t)))))

(test-equal "a test must match every open test-apply" '(skip pass skip)
  (events (test-apply "a" "b"
                      (lambda ()
                        (test-apply "b" "c"
                                    (lambda ()
                                      (for-each (lambda (name) (test-assert name #t))
                                                '("a" "b" "c"))))))))

(test-equal "the cleanup runs after an error in a definition" 'resource
  (let ((cleaned #f))
    (guard (object ((eq? object 'oops) cleaned))
      (events (test-group-with-cleanup "group"
                (define-values (resource) 'resource)
                (define other (raise 'oops))
                (set! cleaned resource))))))

(test-end "srfi 64")
