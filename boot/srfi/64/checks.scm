;; The tests themselves. Each macro only wraps its operands in thunks, so that its uses stay small.

;; What is known before the test runs: skip, xfail or #f.
(define (foreseen-kind runner)
  (let* ((selected? (all-match? (runner-selected runner) runner))
         (skipped? (any-matches? (runner-skipped runner) runner))
         (failing? (any-matches? (runner-failing runner) runner)))
    (cond ((or skipped? (not selected?)) 'skip)
          (failing? 'xfail)
          (else #f))))

;; Calls the thunk; if it raises an object, returns what `on-raise` makes of that.
(define (call-noting-error runner thunk on-raise)
  (guard (object (#t (test-result-set! runner 'actual-error object)
                     (on-raise object)))
    (thunk)))

(define (final-kind runner foreseen check)
  (cond ((eq? foreseen 'skip) 'skip)
        ((call-noting-error runner (lambda () (check runner)) do-nothing)
         (if foreseen 'xpass 'pass))
        (else (if foreseen 'xfail 'fail))))

;; `check` takes the runner and says whether the test holds. `name` is #f if it has none.
(define (run-test name form check)
  (let ((runner (ensure-runner)))
    (set-result! runner (list (cons 'source-form form)))
    (set-runner-name! runner (or name ""))
    (when name
      (test-result-set! runner 'test-name name))
    (let ((foreseen (foreseen-kind runner)))
      (when foreseen
        (test-result-set! runner 'result-kind foreseen))
      ((test-runner-on-test-begin runner) runner)
      (let ((kind (final-kind runner foreseen check)))
        (test-result-set! runner 'result-kind kind)
        (count-result! runner kind)
        (count-in-group! runner)
        ((test-runner-on-test-end runner) runner)
        (if #f #f)))))

(define (note runner property thunk)
  (let ((value (thunk)))
    (test-result-set! runner property value)
    value))

(define (run-assertion name form actual)
  (run-test name form (lambda (runner) (note runner 'actual-value actual))))

(define (run-comparison name form same? expected actual)
  (run-test name form
            (lambda (runner)
              (let ((expected (note runner 'expected-value expected)))
                (same? expected (note runner 'actual-value actual))))))

;; An error type is a predicate. Anything else, #t included, matches whatever is raised.
(define (run-error-test name form error-type actual)
  (run-test name form
            (lambda (runner)
              (let ((type (note runner 'expected-error error-type)))
                (call-noting-error
                 runner
                 (lambda () (note runner 'actual-value (lambda () (first-value actual))) #f)
                 (lambda (object) (or (not (procedure? type)) (type object))))))))

(define (first-value thunk)
  (call-with-values thunk (lambda results (and (pair? results) (car results)))))

(define (within? expected actual tolerance)
  (<= (- expected tolerance) actual (+ expected tolerance)))

;;> (test-assert [name] expression) passes if expression is true.
(define-syntax test-assert
  (syntax-rules ()
    ((_ name expression) (run-assertion name '(test-assert expression) (lambda () expression)))
    ((_ expression) (test-assert #f expression))))

(define-syntax compare
  (syntax-rules ()
    ((_ keyword same? name expected expression)
     (run-comparison name '(keyword expected expression) same?
                     (lambda () expected) (lambda () expression)))
    ((_ keyword same? expected expression) (compare keyword same? #f expected expression))))

;;> (test-eq [name] expected expression) passes if the two are eq?.
(define-syntax test-eq
  (syntax-rules () ((_ operand ...) (compare test-eq eq? operand ...))))

;;> (test-eqv [name] expected expression) passes if the two are eqv?.
(define-syntax test-eqv
  (syntax-rules () ((_ operand ...) (compare test-eqv eqv? operand ...))))

;;> (test-equal [name] expected expression) passes if the two are equal?.
(define-syntax test-equal
  (syntax-rules () ((_ operand ...) (compare test-equal equal? operand ...))))

;;> (test-approximate [name] expected expression tolerance) passes if the two differ by at most
;;>   tolerance.
(define-syntax test-approximate
  (syntax-rules ()
    ((_ name expected expression tolerance)
     (run-comparison name '(test-approximate expected expression tolerance)
                     (lambda (wanted actual) (within? wanted actual tolerance))
                     (lambda () expected) (lambda () expression)))
    ((_ expected expression tolerance) (test-approximate #f expected expression tolerance))))

;;> (test-error [[name] type] expression) passes if expression raises something that type, #t or a
;;>   predicate, accepts.
(define-syntax test-error
  (syntax-rules ()
    ((_ name type expression)
     (run-error-test name '(test-error type expression) (lambda () type) (lambda () expression)))
    ((_ type expression) (test-error #f type expression))
    ((_ expression) (test-error #f #t expression))))

;;> (test-read-eval-string string) evaluates the one form in string.
(define (test-read-eval-string text)
  (let* ((port (open-input-string text))
         (form (read port)))
    (unless (eof-object? (read-char port))
      (error "test-read-eval-string: more than one datum in" text))
    (eval form (interaction-environment))))
