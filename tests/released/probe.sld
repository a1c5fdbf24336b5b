;; What a name means, found from outside as a program would find it.
(define-library (probe)
  (export meaning exports?)
  (import (scheme base) (scheme eval))
  (begin
    (define most-arguments 7)
    (define-record-type stranger (make-stranger) stranger?)

    (define (mentions? error text)
      (and (error-object? error)
           (string? (error-object-message error))
           (let ((message (error-object-message error)) (length (string-length text)))
             (let search ((start 0))
               (and (<= (+ start length) (string-length message))
                    (or (string=? text (substring message start (+ start length)))
                        (search (+ start 1))))))))

    ;; The arguments have a type of their own, so a call that gets past the count does little.
    (define (accepts? procedure count)
      (guard (error (#t (not (or (mentions? error "argument, got")
                                 (mentions? error "arguments, got")))))
        (parameterize ((current-output-port (open-output-string)))
          (apply procedure (make-list count (make-stranger))))
        #t))

    (define (accepted-counts procedure)
      (let next ((count 0))
        (cond ((> count most-arguments) '())
              ((accepts? procedure count) (cons count (next (+ count 1))))
              (else (next (+ count 1))))))

    (define (exports? library name)
      (guard (error (#t #f))
        (environment `(only ,library ,name))
        #t))

    ;; (unbound), (syntax), (value) or (procedure COUNT ...)
    (define (meaning name environment)
      (guard (error (#t (if (mentions? error "unbound") '(unbound) '(syntax))))
        (let ((object (eval name environment)))
          (cond ((not (procedure? object)) '(value))
                ((memq name '(exit emergency-exit)) '(procedure))
                (else (cons 'procedure (accepted-counts object)))))))))
