;; A least-recently-used cache of strings: hashing, a doubly linked list, and steady mutation of
;; old objects.
(import (scheme base) (scheme write))

(define seed 1)
(define (random limit)
  (set! seed (modulo (+ (* seed 1103515245) 12345) 2147483648))
  (modulo (quotient seed 64) limit))

(define-record-type entry (make-entry key item newer older) entry?
  (key entry-key)
  (item entry-item)
  (newer entry-newer set-entry-newer!)
  (older entry-older set-entry-older!))

(define capacity 20000)
(define buckets (make-vector 16381 '()))
(define count 0)

;; The ring's own entry stands between the newest and the oldest.
(define ring (make-entry #f #f #f #f))
(set-entry-newer! ring ring)
(set-entry-older! ring ring)

(define (bucket-of key)
  (do ((i 0 (+ i 1))
       (hash 0 (remainder (+ (* hash 31) (char->integer (string-ref key i))) 1000003)))
      ((= i (string-length key)) (remainder hash (vector-length buckets)))))

(define (unlink! entry)
  (set-entry-older! (entry-newer entry) (entry-older entry))
  (set-entry-newer! (entry-older entry) (entry-newer entry)))

(define (make-newest! entry)
  (set-entry-newer! entry ring)
  (set-entry-older! entry (entry-older ring))
  (set-entry-newer! (entry-older ring) entry)
  (set-entry-older! ring entry)
  entry)

(define (evict!)
  (let* ((oldest (entry-newer ring))
         (index (bucket-of (entry-key oldest))))
    (unlink! oldest)
    (vector-set! buckets index
                 (let without ((rest (vector-ref buckets index)))
                   (if (eq? (cdar rest) oldest) (cdr rest) (cons (car rest) (without (cdr rest))))))))

(define (fetch key compute)
  (let* ((index (bucket-of key))
         (found (assoc key (vector-ref buckets index))))
    (cond (found (unlink! (cdr found))
                 (entry-item (make-newest! (cdr found))))
          (else (if (= count capacity) (evict!) (set! count (+ count 1)))
                (let ((entry (make-newest! (make-entry key (compute) #f #f))))
                  (vector-set! buckets index (cons (cons key entry) (vector-ref buckets index)))
                  (entry-item entry))))))

(define misses 0)

(do ((request 0 (+ request 1))) ((= request 400000))
  (let* ((page (random (+ 1 (random 80000))))
         (item (fetch (string-append "/page/" (number->string page))
                      (lambda () (set! misses (+ misses 1)) (make-list 8 page)))))
    (unless (= (list-ref item 7) page)
      (error "wrong answer:" item))))

(write misses)
(newline)
