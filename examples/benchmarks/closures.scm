;; Closures: a small language is compiled into nested closures, which sum 1 to 1000 many times in
;; continuation-passing style.
(import (scheme base) (scheme cxr) (scheme write))

(define (compile-variable name names)
  (let ((depth (- (length names) (length (memq name names)))))
    (case depth
      ((0) (lambda (values) (car values)))
      ((1) (lambda (values) (cadr values)))
      (else (lambda (values) (list-ref values depth))))))

(define (compile-compound form names)
  (define (operand index) (compile (list-ref form index) names))
  (define (binary operate)
    (let ((left (operand 1)) (right (operand 2)))
      (lambda (values) (operate (left values) (right values)))))
  (case (car form)
    ((+) (binary (lambda (a b) (+ a b))))
    ((-) (binary (lambda (a b) (- a b))))
    ((=) (binary (lambda (a b) (= a b))))
    ((if) (let ((test (operand 1)) (yes (operand 2)) (no (operand 3)))
            (lambda (values) (if (test values) (yes values) (no values)))))
    ((function) (let ((body (compile (caddr form) (cons (cadr form) names))))
                  (lambda (values) (lambda (argument) (body (cons argument values))))))
    ((recursive) (let ((body (compile (cadddr form) (cons (caddr form) (cons (cadr form) names)))))
                   (lambda (values)
                     (define (self argument) (body (cons argument (cons self values))))
                     self)))
    (else (let ((callee (operand 0)) (argument (operand 1)))
            (lambda (values) ((callee values) (argument values)))))))

(define (compile form names)
  (cond ((symbol? form) (compile-variable form names))
        ((pair? form) (compile-compound form names))
        (else (lambda (values) form))))

(define program
  '((function sum
      (((recursive repeat count
          (function last
            (if (= count 0)
                last
                ((repeat (- count 1)) ((sum 1000) (function total total))))))
        1200)
       0))
    (recursive sum n
      (function return
        (if (= n 0)
            (return 0)
            ((sum (- n 1)) (function total (return (+ total n)))))))))

(let ((answer ((compile program (list)) (list))))
  (unless (equal? answer 500500)
    (error "wrong answer:" answer))
  (write answer)
  (newline))
