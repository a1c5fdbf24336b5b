;; Which tests run, in which group, and with which runner.

(define (ensure-runner)
  (unless (test-runner-current)
    (test-runner-current (test-runner-create)))
  (test-runner-current))

;;; Specifiers

;;> (test-match-name name) makes a specifier for the tests of that name.
(define (test-match-name name)
  (lambda (runner) (equal? name (test-runner-test-name runner))))

;;> (test-match-nth n [count]) makes a specifier for count tests, from the nth that follows.
(define test-match-nth
  (case-lambda
    ((n) (test-match-nth n 1))
    ((n count)
     (let ((calls 0))
       (lambda (runner)
         (set! calls (+ calls 1))
         (and (<= n calls) (< calls (+ n count))))))))

(define (as-specifier specifier)
  (cond ((procedure? specifier) specifier)
        ((string? specifier) (test-match-name specifier))
        ((exact-integer? specifier) (test-match-nth 1 specifier))
        (else (error "expected a procedure, a name or a count as test specifier, got"
                     specifier))))

;; Every specifier is asked, since some count their calls.
(define (count-matches specifiers runner)
  (let loop ((specifiers specifiers) (matches 0))
    (cond ((null? specifiers) matches)
          (((car specifiers) runner) (loop (cdr specifiers) (+ matches 1)))
          (else (loop (cdr specifiers) matches)))))

(define (any-matches? specifiers runner)
  (> (count-matches specifiers runner) 0))

(define (all-match? specifiers runner)
  (= (count-matches specifiers runner) (length specifiers)))

;;> (test-match-any specifier ...) makes a specifier that matches if any of these does.
(define (test-match-any . specifiers)
  (let ((specifiers (map as-specifier specifiers)))
    (lambda (runner) (any-matches? specifiers runner))))

;;> (test-match-all specifier ...) makes a specifier that matches if all of these do.
(define (test-match-all . specifiers)
  (let ((specifiers (map as-specifier specifiers)))
    (lambda (runner) (all-match? specifiers runner))))

;;> (test-skip specifier) skips the later tests of this group that match.
(define (test-skip specifier)
  (let ((runner (ensure-runner)))
    (set-runner-skipped! runner (cons (as-specifier specifier) (runner-skipped runner)))))

;;> (test-expect-fail specifier) expects the later tests of this group that match to fail.
(define (test-expect-fail specifier)
  (let ((runner (ensure-runner)))
    (set-runner-failing! runner (cons (as-specifier specifier) (runner-failing runner)))))

;;; Groups

(define (count-in-group! runner)
  (when (pair? (runner-groups runner))
    (let ((group (car (runner-groups runner))))
      (set-group-count! group (+ (group-count group) 1)))))

;;> (test-begin name [count]) opens a group of tests, which should have count of them.
(define test-begin
  (case-lambda
    ((name) (test-begin name #f))
    ((name count)
     (let* ((owns-runner? (not (test-runner-current)))
            (runner (ensure-runner))
            (group (make-group name count 0 (runner-skipped runner) (runner-failing runner)
                               owns-runner?)))
       (count-in-group! runner)
       (set-runner-name! runner name)
       ((test-runner-on-group-begin runner) runner name count)
       (set-runner-groups! runner (cons group (runner-groups runner)))))))

(define (check-group-end runner group name)
  (when (and name (not (equal? name (group-name group))))
    ((test-runner-on-bad-end-name runner) runner (group-name group) name))
  (let ((expected (group-expected-count group)))
    (when (and expected (not (= expected (group-count group))))
      ((test-runner-on-bad-count runner) runner (group-count group) expected))))

;;> (test-end [name]) closes the innermost group; the outermost prints a summary.
(define (test-end . name)
  (let* ((runner (test-runner-get))
         (groups (runner-groups runner))
         (latest-name (test-runner-test-name runner)))
    (when (null? groups)
      (error "test-end: there is no test-begin to match"))
    (set-runner-name! runner (group-name (car groups)))
    (check-group-end runner (car groups) (and (pair? name) (car name)))
    ((test-runner-on-group-end runner) runner)
    (set-runner-name! runner latest-name)
    (set-runner-skipped! runner (group-outer-skipped (car groups)))
    (set-runner-failing! runner (group-outer-failing (car groups)))
    (set-runner-groups! runner (cdr groups))
    (when (null? (cdr groups))
      ((test-runner-on-final runner) runner))
    (when (group-owns-runner? (car groups))
      (test-runner-current #f))))

(define (skip-group? runner name)
  (set-runner-name! runner name)
  (any-matches? (runner-skipped runner) runner))

(define (run-group name body)
  (let ((runner (test-runner-current)))
    (cond ((and runner (skip-group? runner name))
           (count-in-group! runner)
           (set-result! runner (list (cons 'result-kind 'skip) (cons 'test-name name)))
           (count-result! runner 'skip))
          (else
           (dynamic-wind (lambda () (test-begin name))
                         body
                         (lambda () (test-end name)))))))

;;> (test-group name body ...) runs body as a group of tests.
(define-syntax test-group
  (syntax-rules ()
    ((_ name form ...)
     (run-group name (lambda () form ... (if #f #f))))))

;;> (test-group-with-cleanup name body ... cleanup) is like test-group, and runs cleanup however
;;>   body ends.
(define-syntax test-group-with-cleanup
  (syntax-rules ()
    ((_ name form ... cleanup)
     ;; The cleanup stands inside the body, so that it sees the body's definitions.
     (test-group name
       (let ((clean-up #f))
         (dynamic-wind do-nothing
                       (lambda () (set! clean-up (lambda () cleanup)) form ... (if #f #f))
                       (lambda () (clean-up))))))))

;;; Runners

;; Calls the thunk with a setting changed, which `get` reads and `set` writes.
(define (call-with-setting get set value thunk)
  (define (swap!)
    (let ((other (get)))
      (set value)
      (set! value other)))
  (dynamic-wind swap! thunk swap!))

(define (call-with-runner runner thunk)
  (parameterize ((test-runner-current runner)) (thunk)))

;;> (test-with-runner runner body ...) runs body with that runner as the current one.
(define-syntax test-with-runner
  (syntax-rules ()
    ((_ runner form ...)
     (call-with-runner runner (lambda () form ...)))))

(define (run-selected runner specifiers thunk)
  (call-with-setting (lambda () (runner-selected runner))
                     (lambda (selected) (set-runner-selected! runner selected))
                     (if (null? specifiers)
                         (runner-selected runner)
                         (cons (apply test-match-any specifiers) (runner-selected runner)))
                     thunk))

;;> (test-apply [runner] specifier ... thunk) calls thunk, and runs only the tests that match.
(define (test-apply first . rest)
  (cond ((test-runner? first)
         (call-with-runner first (lambda () (apply test-apply rest))))
        ((test-runner-current)
         (let ((backwards (reverse (cons first rest))))
           (run-selected (test-runner-current) (reverse (cdr backwards)) (car backwards))))
        (else (apply test-apply (test-runner-create) first rest))))
