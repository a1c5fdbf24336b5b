;; Short lists and backtracking: the ways to place n queens so that none attacks another.
(import (scheme base) (scheme write))

(define (safe? row placed)
  (let loop ((placed placed) (distance 1))
    (or (null? placed)
        (and (not (= (car placed) (+ row distance)))
             (not (= (car placed) (- row distance)))
             (loop (cdr placed) (+ distance 1))))))

(define (extend untried passed-over placed)
  (if (null? untried)
      (if (null? passed-over) 1 0)
      (+ (if (safe? (car untried) placed)
             (extend (append passed-over (cdr untried)) '() (cons (car untried) placed))
             0)
         (extend (cdr untried) (cons (car untried) passed-over) placed))))

(define (count-placements n)
  (do ((row n (- row 1))
       (rows '() (cons row rows)))
      ((= row 0) (extend rows '() '()))))

(let ((answer (count-placements 12)))
  (unless (equal? answer 14200)
    (error "wrong answer:" answer))
  (write answer)
  (newline))
