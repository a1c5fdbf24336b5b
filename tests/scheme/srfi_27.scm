;; SRFI 27: sources of random bits.
(import (scheme base) (only (srfi 1) count every list-tabulate) (srfi 27) (srfi 64))

(define-syntax message
  (syntax-rules ()
    ((_ expression) (guard (e (#t (error-object-message e))) expression))))

(define (draws how-many next) (list-tabulate how-many (lambda (index) (next))))
(define (sample source) (draws 3 (lambda () ((random-source-make-integers source) 1000000000))))
(define (sample-after change! . arguments)
  (let ((source (make-random-source)))
    (apply change! source arguments)
    (sample source)))
(define (about-half? test numbers) (< 420 (count test numbers) 580))

(test-begin "srfi 27")

(test-equal '(#t #f) (map random-source? (list default-random-source 5)))
(for-each (lambda (limit)
            (let ((numbers (draws 1000 (lambda () (random-integer limit)))))
              (test-assert "integers are in range" (every (lambda (n) (< -1 n limit)) numbers))
              (test-assert "integers are spread"
                (about-half? (lambda (n) (< (* n 2) limit)) numbers))
              (test-assert "so is their low bit" (about-half? odd? numbers))))
          (list 2 1000 (* 3 (expt 2 58)) (expt 2 64) (* 3 (expt 10 40))))
(for-each (lambda (next)
            (let ((numbers (draws 1000 next)))
              (test-assert "reals are in range" (every (lambda (x) (< 0 x 1)) numbers))
              (test-assert "reals are spread" (about-half? (lambda (x) (< x 1/2)) numbers))))
          (cons random-real
                (map (lambda (unit) (apply random-source-make-reals (make-random-source) unit))
                     '(() (1/3) (1e-3) (1e-30)))))
(test-assert "an exact unit gives exact numbers"
  (exact? ((random-source-make-reals default-random-source 1/100))))

(test-equal "new sources agree" (sample (make-random-source)) (sample (make-random-source)))
(let* ((saved (random-source-state-ref default-random-source))
       (numbers (draws 3 (lambda () (random-integer 1000000000)))))
  (test-equal "a saved state repeats" numbers (sample-after random-source-state-set! saved)))
(let ((numbered (lambda (i j) (sample-after random-source-pseudo-randomize! i j))))
  (test-equal "numbered sources repeat" (numbered 1 (expt 2 70)) (numbered 1 (expt 2 70)))
  (test-assert "numbered sources differ" (not (equal? (numbered 1 2) (numbered 2 1)))))
(test-assert "randomized sources differ"
  (not (equal? (sample-after random-source-randomize!) (sample-after random-source-randomize!))))

(test-equal "random-integer: expected a positive exact integer, got" (message (random-integer 0)))
(test-error "a state must be one" #t (random-source-state-set! default-random-source '(1 2)))

(test-end)
