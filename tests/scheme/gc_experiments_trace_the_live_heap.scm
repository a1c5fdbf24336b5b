;; gc-replay, gc-time-marking and gc-simulate-marking.
(import (scheme base) (srfi 64) (midden gc))

(define (field entries . keys)
  (if (null? keys) entries (apply field (cdr (assq (car keys) entries)) (cdr keys))))

(test-begin "experiments")

(define alive (make-vector 50000 (list 'shared)))

(let ((replay (gc-replay)))
  (test-equal '(entries harness queue touch scan trace mark) (map car (field replay 'edge)))
  (test-equal (field replay 'objects) (field replay 'node 'entries))
  (test-assert (> (field replay 'bytes) 400000))
  (test-assert (>= (- (field replay 'edge 'entries) (field replay 'objects)) 49999))
  (test-assert (positive? (field replay 'node 'mark))))

(let ((nodes (gc-time-marking 'side 'node 0)) (edges (gc-time-marking 'header 'edge 64 'atomic)))
  (test-equal '(objects objects-with-headers entries loop mark mark-alone) (map car edges))
  (test-equal (field nodes 'objects) (field nodes 'entries))
  (test-assert (< 0 (field edges 'objects-with-headers) (field edges 'objects)))
  (test-assert (>= (- (field edges 'entries) (field edges 'objects)) 49999))
  (test-assert (gc-verify)))

(for-each (lambda (arguments) (test-error (apply gc-time-marking arguments)))
          '((top node 0) (side 1 0) (side node 65) (side node -1) (side node 0 locked)))

(test-equal 1.0 (field (gc-simulate-marking 1) 'stealing 'speedup))
(let ((simulation (gc-simulate-marking 4)))
  (test-assert (> (field simulation 'stealing 'work) (vector-length alive)))
  (test-assert (< 2 (field simulation 'linear 'speedup) 4.001)))

(for-each (lambda (threads) (test-error (gc-simulate-marking threads)))
          (list 0 -1 1025 2.0 'many (expt 2 70)))

(test-end "experiments")
