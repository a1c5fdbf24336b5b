;; Guardians hand back each dead object once for each registration, across every switch.
;; run-once: it goes through the collectors itself
(import (scheme base) (scheme file) (srfi 64) (midden gc) (midden weak))

(include "support/garbage.inc")

(define (drain guardian) (let ((next (guardian))) (if next (cons next (drain guardian)) '())))

(define (check from to)
  (gc-set-algorithm from)
  (let* ((twice (make-guardian)) (by-proxy (make-guardian)) (circular (make-guardian))
         (holder (vector (list 'kept)))
         (guarded (let ((obj (list 'dead))) (twice obj) (twice obj) (make-weak-box obj)))
         (replaced (let ((obj (list 1))) (by-proxy obj (list 'proxy)) (make-weak-box obj)))
         (orphan (let ((obj (list 2))) ((make-guardian) obj) (make-weak-box obj)))
         (unwanted (let ((proxy (list 3)))
                     ((make-guardian) holder proxy)
                     (make-weak-box proxy))))
    (twice (vector-ref holder 0))
    (twice 5)
    (let ((obj (list 4))) (circular obj (vector obj)))
    (gc-collect)
    (gc-set-algorithm to)
    (free-all-garbage)
    (test-equal '((dead) #f #f #f) (map weak-box-value (list guarded replaced orphan unwanted)))
    (test-equal '((dead) (dead)) (drain twice))
    (test-equal '((proxy)) (drain by-proxy))
    (test-equal '(#((4))) (drain circular))
    (vector-set! holder 0 #f)
    (free-all-garbage)
    (test-equal '((kept)) (drain twice))))

(test-begin "guardians")
(for-each (lambda (from) (for-each (lambda (to) (check from to)) (gc-algorithms))) (gc-algorithms))

(test-group "a port that a guardian hands back is still open"
  (define guardian (make-guardian))
  (guardian (list (open-input-file "/dev/null")))
  (free-all-garbage)
  (test-assert (input-port-open? (car (guardian)))))
(test-end)
