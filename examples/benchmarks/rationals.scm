;; Rational arithmetic: exact Gaussian elimination on Hilbert matrices.
(import (scheme base) (scheme write))

(define (tabulate count make)
  (do ((i count (- i 1)) (items '() (cons (make i) items))) ((= i 0) items)))

;; Each row ends with its sum, so the solution is all ones.
(define (hilbert-system size)
  (tabulate size
            (lambda (row)
              (let ((entries (tabulate size (lambda (column) (/ 1 (+ row column -1))))))
                (append entries (list (apply + entries)))))))

(define (solve rows)
  (if (null? rows)
      '()
      (let* ((pivot (map (lambda (entry) (/ entry (caar rows))) (cdar rows)))
             (others (solve (map (lambda (row)
                                   (map (lambda (entry above) (- entry (* (car row) above)))
                                        (cdr row) pivot))
                                 (cdr rows)))))
        (cons (- (apply + (map * pivot (append others '(-1))))) others))))

(let ((answer (apply + (tabulate 48 (lambda (size)
                                      (let ((solution (solve (hilbert-system size))))
                                        (unless (equal? solution (make-list size 1))
                                          (error "wrong answer:" solution))
                                        size))))))
  (write answer)
  (newline))
