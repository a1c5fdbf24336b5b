;; Each group exercises one thing that the compiler does to a program.
(import (scheme base) (scheme case-lambda) (scheme eval) (srfi 64))

(test-begin "compiler")

(define (evaluate form) (eval form (environment '(scheme base) '(scheme cxr))))
(define (names count)
  (do ((i count (- i 1)) (all '() (cons (string->symbol (string-append "v" (number->string i))) all)))
      ((= i 0) all)))
(define (numbers count) (do ((i count (- i 1)) (all '() (cons i all))) ((= i 0) all)))

(test-group "loop variables change all at once"
  (test-equal '(2 1) (let next ((a 1) (b 2) (n 3)) (if (= n 0) (list a b) (next b a (- n 1)))))
  (test-equal 55 (let next ((a 0) (b 1) (n 10)) (if (= n 0) a (next b (+ a b) (- n 1)))))
  (test-equal '(3 4 5 6 7 1 2)
    (let next ((a 1) (b 2) (c 3) (d 4) (e 5) (f 6) (g 7) (n 2))
      (if (= n 0) (list a b c d e f g) (next b c d e f g a (- n 1))))))

(test-group "a tail call may overwrite the procedure's own slot"
  (define (rotate a b c d e f) (a f e d c b))
  (test-equal '(5 4 3 2 1) (apply rotate list '(1 2 3 4 5))))

(test-group "each iteration has its own variables"
  (test-equal '(2 1 0)
    (do ((i 0 (+ i 1)) (thunks '() (cons (lambda () i) thunks)))
        ((= i 3) (map (lambda (thunk) (thunk)) thunks))))
  (test-equal '(12 11 10)
    (do ((i 0 (+ i 1)) (thunks '() (cons (lambda () (set! i (+ i 10)) i) thunks)))
        ((= i 3) (map (lambda (thunk) (thunk)) thunks)))))

(test-group "closures that refer to each other"
  (define (parity base)
    (define (even n) (if (= n base) (list even 'even) (odd (- n 1))))
    (define (odd n) (if (= n base) (list odd 'odd) (even (- n 1))))
    (cons even odd))
  (let ((both (parity 0)))
    (test-eq (cdr both) (car ((car both) 7)))
    (test-eq 'even (cadr ((cdr both) 7)))))

(test-group "lifted procedures get their variables from every caller"
  (define (scaled a b items)
    (define (scale x) (+ (* a x) b))
    (define (walk rest) (if (null? rest) '() (cons (scale (car rest)) (walk (cdr rest)))))
    (list (walk items) (lambda (x) (scale (scale x)))))
  (let ((result (apply scaled '(2 1 (1 2)))))
    (test-equal '(3 5) (car result))
    (test-equal 7 ((cadr result) 1))))

(test-group "definitions in a body"
  (test-equal 3 (let () (define (get) late) (define early 1) (define late (+ early 2)) (get)))
  (test-error (let () (define (get) late) (define early (get)) (define late 2) early))
  (test-error (letrec ((a b) (b (list 1))) a))
  (test-equal '(1 (2 3)) (let () (define (get) (list a b)) (define-values (a . b) (values 1 2 3)) (get))))

(test-group "a re-entered let binds afresh, and a letrec assigns"
  (test-equal '(1 1)
    (let ((again #f) (seen '()))
      (let ((a 0) (b (call/cc (lambda (k) (set! again k) #t))))
        (set! a (+ a 1))
        (set! seen (cons a seen))
        (if b (again #f) seen))))
  (test-equal 0
    (let ((again #f))
      (letrec ((x (call/cc (lambda (k) (set! again k) 0)))
               (y (call/cc (lambda (k) (set! again k) 0))))
        (if again
            (let ((k again)) (set! again #f) (set! x 1) (set! y 1) (k 0))
            (+ x y))))))

(define (first-of pair) (car pair))
(define (twice x) (list x x))
(define counter 0)
(define (count!) (set! counter (+ counter 1)) counter)
(define (changed) 'old)
(define (call-changed) (changed))

(test-group "inlining evaluates each argument once, and sees assignment"
  (test-equal '(1 1) (twice (count!)))
  (test-equal 1 counter)
  (test-error (first-of 5))
  (test-eq 'old (call-changed))
  (set! changed (lambda () 'new))
  (test-eq 'new (call-changed)))

(test-group "and and or give their operands' values in every context"
  (define (pick a b) (list (or a b) (and a b) (if (or a b) 1 0) (not (and a b))))
  (test-equal '((1 2 1 #f) (2 #f 1 #t) (#f #f 0 #t)) (map pick '(1 #f #f) '(2 2 #f))))

(test-group "instructions agree with their primitives"
  (define samples
    (list 0 1 -1 7 -7 (- (expt 2 61) 1) (- (expt 2 61)) (expt 2 61) (+ (expt 2 53) 1) 1/3
          0. -0. 2.5 9007199254740992. 1e38 1e-38 1e300 +inf.0 +nan.0 #\a 'a "a" '(1 2 3) #(1)))
  (define (outcome procedure . arguments)
    (guard (error (#t (error-object-message error)))
      (let ((result (apply procedure arguments)))
        (if (and (real? result) (not (= result result))) 'nan result))))
  (define (disagreements name)
    (let ((primitive (evaluate name))
          (in-slots (evaluate `(lambda (a b) (,name a b))))
          (found '()))
      (for-each
       (lambda (b)
         (let ((with-constant (evaluate `(lambda (a) (,name a ',b)))))
           (for-each (lambda (a)
                       (unless (and (equal? (outcome primitive a b) (outcome in-slots a b))
                                    (equal? (outcome primitive a b) (outcome with-constant a)))
                         (set! found (cons (list name a b) found))))
                     samples)))
       samples)
      found))
  (for-each (lambda (name) (test-equal '() (disagreements name)))
            '(+ - * / quotient remainder modulo = < > <= >= eqv? equal? char=? vector-ref string-ref))
  (for-each (lambda (name)
              (test-equal (map (lambda (a) (outcome (evaluate name) a)) samples)
                          (map (lambda (a) (outcome (evaluate `(lambda (a) (,name a))) a)) samples)))
            '(- abs inexact zero? positive? negative? even? odd? number? car cddr caddr
              vector-length string-length char->integer)))

(test-group "very wide code"
  (let ((variables (names 3000)) (inits (numbers 3000)))
    (test-equal inits (evaluate `(let* ,(map (lambda (v i) `(,v (car (list ,i)))) variables inits)
                                   (list ,@variables))))
    (test-equal inits ((apply (evaluate `(lambda ,variables (lambda () (list ,@variables)))) inits)))
    (test-equal (reverse inits)
      (apply (evaluate `(lambda (f ,@variables) (f ,@(reverse variables)))) list inits))
    (test-equal 3000 ((evaluate `(lambda (x) (cond ,@(map (lambda (i) `((= x ,i) ,i)) inits)))) 3000))))

(test-group "a long case looks its key up, and the first clause with it wins"
  (define (classify key)
    (case key
      ((1 2 #\a) 'first)
      ((a b 2) 'second)
      ((#t () a) => list)
      ((2.5 100000000000000000000) 'number)
      ((c) 'late)
      (else 'other)))
  (test-equal '(first first first second second (#t) (()) number number late other other other)
    (map classify (list 1 2 #\a 'a 'b #t '() 2.5 (expt 10 20) 'c 3 "a" (list 1)))))

(test-group "folded constants"
  (test-equal (map (lambda (operation) (operation 2147483647 -2147483648)) (list + - * < =))
    (list (+ 2147483647 -2147483648) (- 2147483647 -2147483648) (* 2147483647 -2147483648)
          (< 2147483647 -2147483648) (= 2147483647 -2147483648))))

(test-group "case-lambda takes the first clause that fits"
  (define pick (case-lambda ((a) 'one) ((a b . rest) 'many) ((a b) 'never)))
  (test-equal '(one many) (list (pick 1) (pick 1 2)))
  (test-error (pick)))

(test-end)
