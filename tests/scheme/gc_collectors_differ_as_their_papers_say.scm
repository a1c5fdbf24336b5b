;; What an ordinary collection moves and frees tells the collectors apart.
;; no-shuffle: it tests the collector that it is started with
(import (scheme base) (srfi 64) (midden gc))

(define behaviours
  ;; collector    moves young survivors  dead lists  dead rings
  '((mark-sweep   never                  all         all)
    (mark-split   never                  all         all)
    (linear-mark  never                  one-a-pass  none)
    (rc-immix     always                 all         none)
    (immix        at-times               all         all)
    (sticky-immix always                 none        none)
    (gen-immix    always                 none        none)
    (rc           never                  all         none)
    (copy         always                 all         all)
    (mark-compact always                 all         all)
    (generational always                 none        none)
    (semispace    always                 all         all)
    (bdw          never                  all         all)
    (zero         never                  none        none)))

(define behaviour
  (or (assq (cdr (assq 'algorithm (gc-stats))) behaviours)
      (error "add a row to the table for" (gc-algorithm))))

(define count 4000)
(define pairs-each 5)
(define pair-bytes 16)

(define (used-bytes) (cdr (assq 'used-bytes (gc-stats))))

(define (make-chain) (make-list pairs-each 0))

(define (make-ring)
  (let ((ring (make-chain)))
    (set-cdr! (list-tail ring (- pairs-each 1)) ring)
    ring))

(define holder (make-vector count #f))

(define (fill-holder! make)
  (do ((i 0 (+ i 1))) ((= i count))
    (vector-set! holder i (make))))

;; Makes old garbage, and returns the bytes that were in use while it was alive.
(define (make-old-garbage! make)
  (fill-holder! make)
  (gc)
  (gc-collect)
  (let ((used (used-bytes)))
    (vector-fill! holder #f)
    used))

;; Rounded, since the stack may pin a few, and the test makes a little garbage of its own.
(define (pairs-freed-of-each used-before)
  (round (/ (- used-before (used-bytes)) (* count pair-bytes))))

(define (freed-after-each-pass make)
  (let ((used (make-old-garbage! make)))
    (do ((pass 0 (+ pass 1))
         (freed '() (begin (gc-collect) (cons (pairs-freed-of-each used) freed))))
        ((= pass 6) (reverse freed)))))

(define (expected-passes kind)
  (case kind
    ((all) '(5 5 5 5 5 5))
    ((one-a-pass) '(1 2 3 4 5 5))
    ((none) '(0 0 0 0 0 0))))

(define (moved-by collect)
  (let ((before (vector-map gc-address holder)) (moved 0))
    (collect)
    (vector-for-each (lambda (address object)
                       (unless (= address (gc-address object))
                         (set! moved (+ moved 1))))
                     before holder)
    moved))

(define garbage #f)

;; The garbage gives a sliding collector somewhere to slide to.
(define (chain-after-garbage pairs)
  (lambda ()
    (set! garbage (make-list pairs 0))
    (make-chain)))

(define (young-survivors-moved)
  (gc)
  (fill-holder! (chain-after-garbage 1))
  (moved-by gc-collect))

;; One collection finds the blocks fragmented, and the next empties them.
(define (sparse-survivors-moved)
  (gc)
  (fill-holder! (chain-after-garbage 50))
  (moved-by (lambda () (gc-collect) (gc-collect))))

(test-begin (symbol->string (gc-algorithm)))
(gc-set-option 'backup-every 0)

(case (list-ref behaviour 1)
  ((always) (test-assert "most young survivors move" (> (young-survivors-moved) (/ count 2))))
  ((never) (test-equal "nothing moves" 0 (young-survivors-moved)))
  ((at-times) (test-assert "survivors move out of fragmented blocks" (> (sparse-survivors-moved) 0))))

(test-equal "dead lists" (expected-passes (list-ref behaviour 2))
  (freed-after-each-pass make-chain))
(test-equal "dead rings" (expected-passes (list-ref behaviour 3))
  (freed-after-each-pass make-ring))

(test-equal "a full collection frees the rings, except under zero"
    (if (eq? (gc-algorithm) 'zero) 0 pairs-each)
  (let ((used (make-old-garbage! make-ring)))
    (gc)
    (pairs-freed-of-each used)))

(when (eq? (gc-algorithm) 'linear-mark)
  (gc-set-option 'backup-every 2)
  (test-equal "the backup trace frees the rings within two collections" pairs-each
    (list-ref (freed-after-each-pass make-ring) 1)))

(test-assert (gc-verify))
(test-end)
