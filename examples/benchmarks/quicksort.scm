;; Vectors and calls to a procedure argument: quicksort in place.
(import (scheme base) (scheme write))

(define (swap! items i j)
  (let ((item (vector-ref items i)))
    (vector-set! items i (vector-ref items j))
    (vector-set! items j item)))

;; Returns the last index of the lower part.
(define (partition! items less? low high)
  (let ((pivot (vector-ref items (quotient (+ low high) 2))))
    (let loop ((i low) (j high))
      (let ((i (do ((i i (+ i 1))) ((not (less? (vector-ref items i) pivot)) i)))
            (j (do ((j j (- j 1))) ((not (less? pivot (vector-ref items j))) j))))
        (cond ((>= i j) j)
              (else (swap! items i j)
                    (loop (+ i 1) (- j 1))))))))

(define (quicksort! items less? low high)
  (when (< low high)
    (let ((middle (partition! items less? low high)))
      (quicksort! items less? low middle)
      (quicksort! items less? (+ middle 1) high))))

(define (shuffled-range size)
  (let ((items (make-vector size 0)))
    (do ((i 0 (+ i 1))
         (seed 1 (modulo (* seed 48271) 2147483647)))
        ((= i size) items)
      (vector-set! items i i)
      (swap! items i (modulo seed (+ i 1))))))

(define (sorts-a-permutation? size)
  (let ((items (shuffled-range size)))
    (quicksort! items (lambda (a b) (< a b)) 0 (- size 1))
    (let check ((i 0))
      (or (= i size)
          (and (= (vector-ref items i) i) (check (+ i 1)))))))

(let ((answer (sorts-a-permutation? 1000003)))
  (unless (equal? answer #t)
    (error "wrong answer:" answer))
  (write answer)
  (newline))
