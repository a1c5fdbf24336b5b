;; Floats in registers: the points of a grid that stay in the Mandelbrot set.
(import (scheme base) (scheme write))

(define (stays-bounded? real imaginary steps)
  (let loop ((x 0.0) (y 0.0) (step 0))
    (let ((xx (* x x)) (yy (* y y)))
      (cond ((> (+ xx yy) 4.0) #f)
            ((= step steps) #t)
            (else (loop (+ (- xx yy) real) (+ (* 2.0 x y) imaginary) (+ step 1)))))))

(define (count-inside size steps)
  (define (coordinate index start) (+ start (/ (* 2.5 index) size)))
  (do ((row 0 (+ row 1))
       (inside 0 (do ((column 0 (+ column 1))
                      (inside inside
                              (if (stays-bounded? (coordinate column -2.0) (coordinate row -1.25)
                                                  steps)
                                  (+ inside 1)
                                  inside)))
                     ((= column size) inside))))
      ((= row size) inside)))

(let ((answer (count-inside 520 120)))
  (unless (equal? answer 66747)
    (error "wrong answer:" answer))
  (write answer)
  (newline))
