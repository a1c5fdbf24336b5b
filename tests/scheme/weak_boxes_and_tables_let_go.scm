;; Weak boxes and weak tables lose what is dead and keep the rest, across every switch.
;; run-once: it goes through the collectors itself
(import (scheme base) (scheme write) (srfi 64) (srfi 69) (srfi 124) (midden gc) (midden weak))

(include "support/garbage.inc")

(define (text obj) (let ((port (open-output-string))) (write obj port) (get-output-string port)))

(define (filled table kept)
  (do ((i 0 (+ i 1))) ((= i 40))
    (let ((key (number->string i))) (hash-table-set! table key (list key))))
  (hash-table-set! table kept (list 'old))
  table)

(define (check from to)
  (gc-set-algorithm from)
  (let* ((kept (string #\k))
         (live (make-weak-box kept))
         (dead (make-weak-box (list 1)))
         (tables (map (lambda (table) (filled table kept))
                      (list (make-weak-hash-table) (make-weak-hash-table eq?)
                            (make-weak-hash-table string=? string-length)))))
    (gc-collect)
    (let ((copies (map hash-table-copy tables)))
      (for-each (lambda (table) (hash-table-set! table kept (list 'new))) tables)
      (gc-set-algorithm to)
      (free-all-garbage)
      (test-equal '(#f gone) (list (weak-box-value dead) (weak-box-value dead 'gone)))
      (test-equal (make-list 3 '(("k" old))) (map hash-table->alist copies))
      (test-equal '(1 1 1) (map hash-table-size tables))
      (test-equal (make-list 3 '(new)) (map (lambda (table) (hash-table-ref table kept)) tables))
      (test-eq kept (weak-box-value live)))))

(test-begin "weak boxes and tables")
(test-equal '(#t #f) (map weak-box? (list (make-weak-box 1) (vector 1))))
(test-equal '(#t #f) (map hash-table-weak? (list (make-weak-hash-table) (make-hash-table))))
(test-error (weak-box-value 1))
(test-equal "(#<weak-box> #<broken weak-box> #<broken ephemeron> #<weak hash-table 1 key>)"
            (let ((all (list (make-weak-box 1) (make-weak-box (list 1)) (make-ephemeron (list 1) 2)
                             (filled (make-weak-hash-table) 1))))
              (free-all-garbage)
              (text all)))
(for-each (lambda (from) (for-each (lambda (to) (check from to)) (gc-algorithms))) (gc-algorithms))
(test-end)
