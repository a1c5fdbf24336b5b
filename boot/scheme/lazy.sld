;; Promises that force a chain of delay-force in constant space (van Tonder, SRFI 45).
(define-library (scheme lazy)
  (import (midden core))
  (export delay delay-force force make-promise promise?)
  (begin
    ;; The content is the value when done; a thunk for it when delayed; a thunk for another promise
    ;; when chained; and the promise that has taken over its work when merged.
    ;;> (promise? obj) says whether obj is a promise.
    (define-record-type promise (new-promise state content) promise?
      (state promise-state set-promise-state!)
      (content promise-content set-promise-content!))

    ;;> (delay expression) makes a promise to evaluate expression once, when it is forced.
    (define-syntax delay
      (syntax-rules ()
        ((_ expression) (new-promise 'delayed (lambda () expression)))))

    ;;> (delay-force expression) is (delay (force expression)), but a chain of them runs in constant
    ;;>   space.
    (define-syntax delay-force
      (syntax-rules ()
        ((_ expression) (new-promise 'chained (lambda () expression)))))

    ;;> (make-promise obj) returns obj if it is a promise, and else a promise whose value is obj.
    (define (make-promise object)
      (if (promise? object) object (new-promise 'done object)))

    (define (update! promise state content)
      (set-promise-state! promise state)
      (set-promise-content! promise content))

    (define (representative promise)
      (if (eq? (promise-state promise) 'merged)
          (representative (promise-content promise))
          promise))

    ;; The thunk may have forced its own promise, and then that first value stands.
    (define (settle! promise state result)
      (let ((promise (representative promise)))
        (cond ((eq? (promise-state promise) 'done))
              ((eq? state 'delayed) (update! promise 'done result))
              (else
               (let ((next (representative (make-promise result))))
                 (update! promise (promise-state next) (promise-content next))
                 (unless (or (eq? next promise) (eq? (promise-state next) 'done))
                   (update! next 'merged promise)))))))

    ;;> (force promise) returns the promise's value, which it computes the first time.
    (define (force object)
      (if (promise? object)
          (let ((state (promise-state object)))
            (cond ((eq? state 'done) (promise-content object))
                  ((eq? state 'merged) (force (promise-content object)))
                  (else (settle! object state ((promise-content object)))
                        (force object))))
          object))))
