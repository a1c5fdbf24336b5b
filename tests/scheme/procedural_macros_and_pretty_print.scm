(import (scheme base) (scheme read) (scheme write) (srfi 64) (midden syntax) (midden pretty-print)
        (only (scheme eval) eval environment))

(test-begin "procedural macros")

(define-syntax swap!
  (er-macro-transformer
   (lambda (form rename compare)
     (let ((a (cadr form)) (b (car (cddr form))) (old (rename 'old)))
       `(,(rename 'let) ((,old ,a)) (,(rename 'set!) ,a ,b) (,(rename 'set!) ,b ,old))))))
(test-equal '(2 1) (let ((old 1) (let 2)) (swap! old let) (list old let)))

(define-macro (while test . body)
  (let ((loop (gensym)))
    `(let ,loop () (when ,test ,@body (,loop)))))
(test-equal 3 (let ((loop 0)) (while (< loop 3) (set! loop (+ loop 1))) loop))

(define-macro if-it (lambda (test yes no) `(let ((it ,test)) (if it ,yes ,no))))
(test-equal '(2 3) (if-it (memv 2 '(1 2 3)) it 'none))

(define-macro (repeat (variable (from to) . ignored) . body)
  (define items (gensym 'items))
  `(do ((,variable ,from (+ ,variable 1)) (,items '() (cons (begin ,@body) ,items)))
       ((= ,variable ,to) (reverse ,items))))
(test-equal '(1 4) (repeat (n (1 3)) (* n n)))

(test-equal "in a body" 6
  (let ()
    (define-macro (define-twice name value) `(define ,name (* 2 ,value)))
    (define-twice six 3)
    six))

(define-macro (else? word) (eq? word 'else))
(define-macro (bind name value body) `(let ((,name ,value)) ,body))
(define-syntax from-template
  (syntax-rules ()
    ((_ x) (list (else? else) (if-it 5 it 0) (bind own 1 (+ own x))
                 (let ((own 2)) (if-it own own 0))))))
(test-equal '(#t 5 11 2) (let ((own 10)) (from-template own)))

(define-syntax define-constant
  (syntax-rules ()
    ((_ name value) (define-macro (name) (list 'quote value)))))
(define-constant answer (* 6 7))
(test-equal 42 (answer))

(define (evaluate form) (eval form (environment '(scheme base) '(midden syntax))))
(test-equal 1 (evaluate '(let () (define-macro (m (a)) a) (m (1)))))
(test-error (evaluate '(let () (define-macro (m (a)) a) (m 1))))
(test-error (evaluate '(let () (define-macro (m a) a) (m 1 2))))
(test-error (evaluate '(let () (define-macro m 5) 1)))

(let ((symbol (gensym)))
  (test-assert (symbol? symbol))
  (test-assert (not (eq? symbol (string->symbol (symbol->string symbol)))))
  (test-assert (not (string=? (symbol->string symbol) (symbol->string (gensym))))))
(test-error (gensym 5))

(test-end)

(test-begin "pretty-print")

(define (pretty object)
  (let ((port (open-output-string)))
    (pretty-print object port)
    (get-output-string port)))

(define (reads-back? object)
  (equal? object (read (open-input-string (pretty object)))))

(define (longest-line text)
  (let ((port (open-input-string text)))
    (do ((line (read-line port) (read-line port))
         (longest 0 (max longest (string-length line))))
        ((eof-object? line) longest))))

(test-equal "(a 'b `(,c ,@d) #(1 \"s\") #() () . #\\x)\n"
  (pretty '(a 'b `(,c ,@d) #(1 "s") #() () . #\x)))

(test-equal "(define (count-leaves tree)
  (cond ((null? tree) 0)
        ((not (pair? tree)) 1)
        (else (+ (count-leaves (car tree)) (count-leaves (cdr tree))))))
"
  (pretty '(define (count-leaves tree)
             (cond ((null? tree) 0)
                   ((not (pair? tree)) 1)
                   (else (+ (count-leaves (car tree)) (count-leaves (cdr tree))))))))

(let ((wide (list (make-list 200 'word) (make-vector 50 '(1 . 2)) (append (make-list 39 1) 'tail))))
  (test-assert (reads-back? wide))
  (test-assert (<= 70 (longest-line (pretty wide)) 79)))

(let ((deep (do ((n 0 (+ n 1)) (form 'x (list 'f form n))) ((= n 2000) form))))
  (test-assert (reads-back? deep))
  (test-assert (< (string-length (pretty deep)) 25000)))

(let ((ring (list 1 2 3)) (nest (vector 1 #f)) (shared (list 1)))
  (set-cdr! (cddr ring) (cdr ring))
  (vector-set! nest 1 (list nest))
  (test-equal "(1 . #0=(2 3 . #0#))\n" (pretty ring))
  (test-equal "#0=#(1 (#0#))\n" (pretty nest))
  (test-equal "((1) (1))\n" (pretty (list shared shared))))

(test-end)
