;; The dynamic state of a program: its extents, its exception handlers and its parameters.
(define-library (midden core dynamic)
  (import (midden core))
  (export call-with-values dynamic-wind travel
          with-exception-handler raise-continuable guard
          make-parameter make-indirect-parameter make-settable-parameter parameterize
          expect in-own-frame)
  (begin
    ;; Keeps a call out of tail position, so that a backtrace names the procedure that was called
    ;; and not its helper. Any number of values pass through.
    (define-syntax in-own-frame
      (syntax-rules ()
        ((_ call) (let ((result call)) result))))

    (define-syntax expect
      (syntax-rules ()
        ((_ who valid? description object)
         (unless (valid? object) (%wrong-type 'who description object)))))

    ;;> (call-with-values producer consumer) calls consumer with the values that the thunk producer
    ;;>   returns.
    (define (call-with-values producer consumer)
      (let-values ((results (producer)))
        (apply consumer results)))

    ;;; Extents. (%winds) lists those that control is inside, innermost first.

    (define-record-type extent (make-extent depth before after handlers) #f
      (depth extent-depth)
      (before extent-before)
      (after extent-after)
      (handlers extent-handlers))

    (define (depth winds)
      (if (null? winds) 0 (extent-depth (car winds))))

    ;;> (dynamic-wind before thunk after) calls thunk, with a call of before at each entry and of
    ;;>   after at each exit.
    (define (dynamic-wind before thunk after)
      (expect dynamic-wind procedure? "a procedure" after)
      (before)
      (let ((outer (%winds)))
        (%set-winds! (cons (make-extent (+ (depth outer) 1) before after (%handlers)) outer))
        (let ((result (%bundle (thunk))))
          (%set-winds! outer)
          (after)
          (%unbundle result))))

    (define (run-outside! winds thunk)
      (%set-winds! (cdr winds))
      (%set-handlers! (extent-handlers (car winds)))
      (thunk))

    ;; Leaves extents as far as those shared with `target`, then enters the rest of those.
    (define (wind-to! target)
      (let ((here (%winds)))
        (cond ((eq? here target))
              ((>= (depth here) (depth target))
               (run-outside! here (extent-after (car here)))
               (wind-to! target))
              (else
               (wind-to! (cdr target))
               (run-outside! target (extent-before (car target)))
               (%set-winds! target)))))

    (define (travel winds procedure . arguments)
      (wind-to! winds)
      (apply procedure arguments))

    ;;; Exceptions. A handler runs with the handlers that were outside it.

    ;;> (with-exception-handler handler thunk) calls thunk; whatever it raises goes to handler.
    (define (with-exception-handler handler thunk)
      (expect with-exception-handler procedure? "a procedure" handler)
      (let ((outer (%handlers)))
        (%set-handlers! (cons handler outer))
        (let ((results (thunk)))
          (%set-handlers! outer)
          results)))

    ;;> (raise-continuable obj) calls the current handler with obj, and returns what that returns.
    (define (raise-continuable object)
      (let ((handlers (%handlers)))
        (when (null? handlers) (%give-up object))
        (%set-handlers! (cdr handlers))
        (let ((results ((car handlers) object)))
          (%set-handlers! handlers)
          results)))

    ;; The VM calls this for `raise`, `error` and its own faults.
    (define (signal object)
      (let ((handlers (%handlers))
            (trace (%trace)))
        (%set-handlers! (cdr handlers))
        ((car handlers) object)
        (%handler-returned object trace)))

    ;; Returns a thunk for the caller to call, so that the clauses run in tail position. They are
    ;; tried after unwinding; if none applies, control winds back in to raise the object again.
    (define (run-guarded body clauses may-decline?)
      (call-with-current-continuation
       (lambda (leave)
         (with-exception-handler
          (lambda (object)
            (when may-decline?
              (call-with-current-continuation
               (lambda (decline) (leave (lambda () (clauses object decline))))))
            (cond ((not may-decline?) (leave (lambda () (clauses object #f))))
                  ;; This drops the frames, so a million guards can decline in a full heap.
                  ((%memory-error? object) (raise object))
                  (else (raise-continuable object))))
          (lambda ()
            (let ((result (%bundle (body))))
              (lambda () (%unbundle result))))))))

    ;;> (guard (variable clause ...) body ...) runs body; what it raises is tried on the cond
    ;;>   clauses, or raised again.
    (define-syntax guard
      (syntax-rules (else)
        ((_ (variable clause ... (else result ...)) first rest ...)
         ((run-guarded (lambda () first rest ...)
                       (lambda (variable decline) (cond clause ... (else result ...)))
                       #f)))
        ((_ (variable clause ...) first rest ...)
         ((run-guarded (lambda () first rest ...)
                       (lambda (variable decline) (cond clause ... (else (decline #f))))
                       #t)))))

    ;;; Parameters. One is a closure over its state alone, which parameterize takes out again.

    (define-record-type state (make-state get set convert) #f
      (get state-get)
      (set state-set)
      (convert state-convert))

    ;; Assigned, so that it is never inlined: parameters are recognised by their code.
    (define state->parameter #f)
    (set! state->parameter
          (lambda (state)
            (define (parameter) ((state-get state)))
            parameter))

    ;; The second kind also takes an argument, which sets it.
    (define state->settable-parameter #f)
    (set! state->settable-parameter
          (lambda (state)
            (define (parameter . new)
              (if (null? new) ((state-get state)) (apply (state-set state) new)))
            parameter))

    (define some-parameter (state->parameter #f))
    (define some-settable-parameter (state->settable-parameter #f))

    (define (parameter->state parameter)
      (unless (or (%same-code? parameter some-parameter)
                  (%same-code? parameter some-settable-parameter))
        (%wrong-type 'parameterize "a parameter" parameter))
      (%free parameter 0))

    (define (make-indirect-parameter get set convert)
      (state->parameter (make-state get set convert)))

    (define (make-settable-parameter content)
      (state->settable-parameter
       (make-state (lambda () content) (lambda (new) (set! content new)) values)))

    ;;> (make-parameter value [converter]) makes a parameter, which parameterize can rebind.
    (define make-parameter
      (case-lambda
        ((initial) (make-parameter initial values))
        ((initial convert)
         (let ((content (convert initial)))
           (make-indirect-parameter (lambda () content) (lambda (new) (set! content new)) convert)))))

    (define (pair-with-converted parameters contents)
      (if (null? parameters)
          '()
          (let* ((state (parameter->state (car parameters)))
                 (binding (cons state ((state-convert state) (car contents)))))
            (cons binding (pair-with-converted (cdr parameters) (cdr contents))))))

    (define (swap-bindings! bindings)
      (unless (null? bindings)
        (let* ((binding (car bindings))
               (outer ((state-get (car binding)))))
          ((state-set (car binding)) (cdr binding))
          (set-cdr! binding outer)
          (swap-bindings! (cdr bindings)))))

    (define (call-with-parameters parameters contents body)
      (let ((bindings (pair-with-converted parameters contents)))
        (dynamic-wind (lambda () (swap-bindings! bindings))
                      body
                      (lambda () (swap-bindings! (reverse bindings))))))

    ;;> (parameterize ((parameter value) ...) body ...) runs body with the parameters set to the
    ;;>   values.
    (define-syntax parameterize
      (syntax-rules ()
        ((_ ((parameter content) ...) first rest ...)
         (call-with-parameters (list parameter ...) (list content ...) (lambda () first rest ...)))))

    ;;; The expander calls this to apply an explicit-renaming macro.

    (define (transform procedure form macro)
      (let ((renamed '()))
        (define (rename symbol)
          (unless (assq symbol renamed)
            (set! renamed (cons (cons symbol (%rename symbol macro)) renamed)))
          (cdr (assq symbol renamed)))
        (procedure form rename %compare)))

    (%set-hooks! signal travel transform)))
