;; A service with days and nights. By day it answers queries on an index, and all that it allocates
;; dies at once. By night it rebuilds the index, and all that it allocates lives for a while.
(import (scheme base) (scheme write))

(define-record-type node (make-node key left right) node?
  (key node-key)
  (left node-left)
  (right node-right))

(define size 600000)

(define (build low high)
  (and (< low high)
       (let ((middle (quotient (+ low high) 2)))
         (make-node middle (build low middle) (build (+ middle 1) high)))))

(define (shift tree offset)
  (and tree
       (make-node (+ (node-key tree) offset)
                  (shift (node-left tree) offset)
                  (shift (node-right tree) offset))))

(define (keys-between tree low high rest)
  (cond ((not tree) rest)
        ((< (node-key tree) low) (keys-between (node-right tree) low high rest))
        ((>= (node-key tree) high) (keys-between (node-left tree) low high rest))
        (else (keys-between (node-left tree) low high
                            (cons (node-key tree)
                                  (keys-between (node-right tree) low high rest))))))

(define (answer-queries index first-key count)
  (do ((query 0 (+ query 1))) ((= query count))
    (let* ((low (+ first-key (modulo (* query 7) (- size 20))))
           (keys (keys-between index low (+ low 20) '()))
           (page (append (make-list 200 'row) keys)))
      (unless (= (car (reverse page)) (+ low 19))
        (error "wrong answer:" keys)))))

(define index (build 0 size))
(define rebuilds 6)

(do ((day 0 (+ day 1))) ((= day 3))
  (answer-queries index (* day rebuilds) 30000)
  (do ((pass 0 (+ pass 1))) ((= pass rebuilds))
    (set! index (shift index 1))))

(write (node-key index))
(newline)
