;; Prints a program whose size or work is in proportion to N:  midden scaling.scm KIND N
(import (scheme base) (scheme process-context) (scheme write))

(define kind (string->symbol (cadr (command-line))))
(define size (string->number (car (cddr (command-line)))))

(define (name index) (string->symbol (string-append "x" (number->string index))))

(define (each make)
  (do ((index size (- index 1)) (forms '() (cons (make index) forms)))
      ((= index 0) forms)))

(define (repeat . body)
  `(do ((i 0 (+ i 1))) ((= i ,size)) ,@body))

(define program
  (case kind
    ((definitions) (each (lambda (i) `(define (,(name i) n) (if (< n 0) (x1 n) (+ n ,i))))))
    ((cond-clauses) `((define (f n) (cond ,@(each (lambda (i) `((= n ,i) ,i))))) (f ,size)))
    ((let*-bindings) `((define (f x0)
                         (let* ,(each (lambda (i) `(,(name i) (+ ,(name (- i 1)) 1)))) ,(name size)))
                       (f 0)))
    ((string-port) `((define port (open-output-string))
                     ,(repeat '(write i port))
                     (get-output-string port)))
    ((live-data) `((define kept '()) ,(repeat '(set! kept (cons (vector i) kept)))))
    ((continuations) `((define kept '())
                       (define (descend n)
                         (call/cc (lambda (k) (set! kept (cons k kept))))
                         (if (= n 0) 0 (+ 1 (descend (- n 1)))))
                       (descend ,size)))
    (else (error "unknown kind" kind))))

(for-each (lambda (form) (write form) (newline)) program)
