;; A large old generation whose subtrees are replaced and swapped, amid three times as much
;; short-lived data: the gcold workload, as Inführ (2019) describes it.
(import (scheme base) (scheme write))

(define seed 1)
(define (random limit)
  (set! seed (modulo (+ (* seed 1103515245) 12345) 2147483648))
  (modulo (quotient seed 64) limit))

(define-record-type node (make-node left right) node?
  (left node-left set-node-left!)
  (right node-right set-node-right!))

(define height 15)
(define grafted-height 9)

(define (grow height)
  (and (> height 0) (make-node (grow (- height 1)) (grow (- height 1)))))

(define (size tree)
  (if tree (+ 1 (size (node-left tree)) (size (node-right tree))) 0))

(define forest (vector-map grow (make-vector 32 height)))

;; A node whose children have the grafted height.
(define (random-parent)
  (do ((node (vector-ref forest (random (vector-length forest)))
             (if (= (random 2) 0) (node-left node) (node-right node)))
       (level height (- level 1)))
      ((= level (+ grafted-height 1)) node)))

(define (swap-subtrees! a b)
  (let ((moved (node-left a)))
    (set-node-left! a (node-right b))
    (set-node-right! b moved)))

(define short-lived #f)

(do ((step 0 (+ step 1))) ((= step 6000))
  (set! short-lived (list (grow grafted-height) (grow grafted-height) (grow grafted-height)))
  (set-node-left! (random-parent) (grow grafted-height))
  (do ((swaps 0 (+ swaps 1))) ((= swaps 10))
    (swap-subtrees! (random-parent) (random-parent))))

(let ((answer (apply + (map size (vector->list forest)))))
  (unless (= answer (* 32 (- (expt 2 height) 1)))
    (error "wrong answer:" answer))
  (write answer)
  (newline))
