;; SRFI 26: procedures made by leaving slots in a call.
(define-library (srfi 26)
  (import (midden core))
  (export cut cute)
  (begin
    ;; Moves the items into the call one by one. `timing` is `once` or `each-call`, and says when an
    ;; item that is no slot is evaluated.
    (define-syntax fill-slots
      (syntax-rules (<> <...> once)
        ((_ timing () parameters bindings call)
         (let bindings (lambda parameters call)))
        ((_ timing (<...>) (parameter ...) bindings call)
         (let bindings (lambda (parameter ... . rest) (apply-to rest . call))))
        ((_ timing (<...> . items) . state)
         (syntax-error "<...> must come last in cut and cute"))
        ((_ timing (<> . items) (parameter ...) bindings (part ...))
         (fill-slots timing items (parameter ... slot) bindings (part ... slot)))
        ((_ once (item . items) parameters (binding ...) (part ...))
         (fill-slots once items parameters (binding ... (fixed item)) (part ... fixed)))
        ((_ timing (item . items) parameters bindings (part ...))
         (fill-slots timing items parameters bindings (part ... item)))))

    (define-syntax apply-to
      (syntax-rules ()
        ((_ rest operator operand ...) (apply operator operand ... rest))))

    ;;> (cut operand ...) makes a procedure that does this call, with a parameter for each <> and
    ;;>   the rest for <...>.
    (define-syntax cut
      (syntax-rules ()
        ((_ operator operand ...) (fill-slots each-call (operator operand ...) () () ()))))

    ;;> (cute operand ...) is like cut, but evaluates the other operands once, at the start.
    (define-syntax cute
      (syntax-rules ()
        ((_ operator operand ...) (fill-slots once (operator operand ...) () () ()))))))
