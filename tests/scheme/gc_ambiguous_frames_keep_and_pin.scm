;; The option `frames`: with `ambiguous`, the program's own frames are roots like the C stack.
;; stress-interval: 9973
(import (scheme base) (scheme eval) (scheme repl) (srfi 1) (srfi 64) (midden gc))

(define (price key) (cdr (assq key (gc-conservatism))))

;; Calls `innermost` below so many frames, each of which holds a pair of its own.
(define (sum-of-held depth innermost)
  (if (= depth 0)
      (begin (innermost) 0)
      (let* ((held (list depth)) (below (sum-of-held (- depth 1) innermost)))
        (+ below (length held) (car held) -1))))

(define (price-below depth key)
  (let ((result #f))
    (sum-of-held depth (lambda () (set! result (price key))))
    result))

(define (count-moved depth)
  (if (= depth 0)
      (begin (gc-collect) (gc) 0)
      (let* ((held (list depth)) (address (gc-address held)) (below (count-moved (- depth 1))))
        (if (= address (gc-address held)) below (+ below 1)))))

(define (live-bytes) (price 'live-bytes))
(set! live-bytes live-bytes) ; so that it is called, and not inlined

;; In several frames, since a word left on the C stack may keep the last vector in any case.
(define (live-bytes-beside-dead-slots depth)
  (let* ((dead (make-vector 100000 0))
         (length (vector-length dead))
         (bytes (if (= depth 1) (live-bytes) (live-bytes-beside-dead-slots (- depth 1)))))
    (- bytes length)))

(test-begin "frames")
(test-equal 'precise (gc-option 'frames))
(test-error (gc-set-option 'frames 'exact))
(test-assert (< (price-below 500 'pinned-objects) 100))
(define precisely-live (live-bytes-beside-dead-slots 4))

(gc-set-option 'frames 'ambiguous)
(test-assert "a dead slot is a root" (> (live-bytes-beside-dead-slots 4) (+ precisely-live 700000)))
(for-each (lambda (key) (test-assert (symbol->string key) (>= (price-below 500 key) 500)))
          '(stack-words ambiguous-roots accepted-roots pinned-objects retained-objects))
(test-equal "what a frame holds stays in place" 0 (count-moved 500))

(test-equal "frames that overflow into the heap" (/ (* 60000 60001) 2) (sum-of-held 60000 gc))
(test-equal "a stack that grows" 200000 (apply (lambda all (gc) (length all)) (iota 200000)))
(test-equal "frames of an outer run" 55
  (sum-of-held 10 (lambda ()
                    (eval '(let-syntax ((now (er-macro-transformer (lambda (form r c) (gc) 1)))) (now))
                          (interaction-environment)))))

(let ((again #f) (sums '()))
  (let ((sum (sum-of-held 100 (lambda () (call/cc (lambda (k) (set! again k))) (gc-collect)))))
    (set! sums (cons sum sums))
    (when (< (length sums) 4)
      (gc-set-option 'frames (if (odd? (length sums)) 'precise 'ambiguous))
      (again #f)))
  (test-equal "a continuation is re-entered under either setting" '(5050 5050 5050 5050) sums))

(test-assert (gc-verify))
(test-end)
