;; SRFI 27: sources of random bits. Every source, the default one too, starts in the same state,
;; so that two runs of a program can be compared.
(define-library (srfi 27)
  (import (midden core) (only (midden core dynamic) expect))
  (export random-integer random-real default-random-source make-random-source random-source?
          random-source-state-ref random-source-state-set! random-source-randomize!
          random-source-pseudo-randomize! random-source-make-integers random-source-make-reals)
  (begin
    ;; The state is changed in place, so the generators of a source can hold on to it.
    ;;> (random-source? obj) says whether obj is a source of random numbers.
    (define-record-type random-source (source-with state) random-source? (state source-state))

    ;;> (make-random-source) makes a source of random numbers; all start in the same state.
    (define (make-random-source) (source-with (%random-state)))

    (define default-state (%random-state))
    ;;> default-random-source is the source of random-integer and random-real.
    (define default-random-source (source-with default-state))

    ;;> (random-integer limit) returns a random integer from 0 up to but not including limit.
    (define (random-integer limit) (%random-integer default-state limit))
    ;;> (random-real) returns a random number strictly between 0 and 1.
    (define (random-real) (%random-real default-state))

    (define (state-of who source)
      (if (random-source? source)
          (source-state source)
          (%wrong-type who "a random source" source)))

    (define (replace-state! who source state)
      (bytevector-copy! (state-of who source) 0 state))

    ;; Programs store states, so the tag names the generator and the version of the layout.
    (define state-tag 'xoshiro256**-1)

    ;;> (random-source-state-ref source) returns its state, as data that can be written.
    (define (random-source-state-ref source)
      (list state-tag (bytevector-copy (state-of 'random-source-state-ref source))))

    (define (saved-state? saved)
      (let ((size (bytevector-length default-state)))
        (and (list? saved)
             (= (length saved) 2)
             (eq? (car saved) state-tag)
             (bytevector? (cadr saved))
             (= (bytevector-length (cadr saved)) size)
             (not (equal? (cadr saved) (make-bytevector size 0))))))

    ;;> (random-source-state-set! source state) puts it back in a state that was saved.
    (define (random-source-state-set! source saved)
      (expect random-source-state-set! saved-state? "a result of random-source-state-ref" saved)
      (replace-state! 'random-source-state-set! source (cadr saved)))

    ;;> (random-source-randomize! source) puts it in an unpredictable state.
    (define (random-source-randomize! source)
      (replace-state! 'random-source-randomize! source (%random-state (%entropy))))

    (define (natural? x) (and (exact-integer? x) (>= x 0)))

    ;;> (random-source-pseudo-randomize! source i j) puts it in a state that depends only on i and
    ;;>   j.
    (define (random-source-pseudo-randomize! source i j)
      (expect random-source-pseudo-randomize! natural? "an exact integer that is not negative" i)
      (expect random-source-pseudo-randomize! natural? "an exact integer that is not negative" j)
      (replace-state! 'random-source-pseudo-randomize! source (%random-state i j)))

    ;;> (random-source-make-integers source) returns a procedure like random-integer that draws from
    ;;>   source.
    (define (random-source-make-integers source)
      (let ((state (state-of 'random-source-make-integers source)))
        (lambda (limit) (%random-integer state limit))))

    (define (unit? x) (and (real? x) (< 0 x 1)))

    ;; Fractions strictly between 0 and 1 that are at most `unit` apart, and as exact as it is.
    (define (fractions state unit)
      (let ((steps (ceiling (/ (exact unit)))))
        (define (next) (/ (+ 1 (%random-integer state (- steps 1))) steps))
        (cond ((exact? unit) next)
              ((>= unit (expt 2. -52)) (lambda () (%random-real state)))
              (else (lambda ()
                      (do ((x (inexact (next)) (inexact (next))))
                          ((unit? x) x)))))))

    ;;> (random-source-make-reals source [unit]) returns a procedure like random-real, with steps no
    ;;>   larger than unit.
    (define random-source-make-reals
      (case-lambda
        ((source) (random-source-make-reals source .5))
        ((source unit)
         (expect random-source-make-reals unit? "a real number between 0 and 1" unit)
         (fractions (state-of 'random-source-make-reals source) unit))))))
