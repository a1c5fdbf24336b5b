;; A script without `import` shares its environment with `load` and `eval`.
(define (write-forms file . forms)
  (with-output-to-file file (lambda () (for-each write forms))))
(define (first-of pair) (car pair))
(define (size-of vector) (vector-length vector))
(define (head-of text) (string-ref text 0))
(define (reversed items) (reverse items))
(define (tail-of pair) (cdr pair))
(define-syntax replace! (syntax-rules () ((_ name new) (set! name new))))
(define-syntax replace-all! (syntax-rules () ((_ ((name new) ...)) (begin (replace! name new) ...))))
(define-syntax spoil! (syntax-rules () ((_) (set! cdr (lambda (pair) 'spoilt)))))
(define (bring file) (load file))

(test-begin "macros from load and eval")

(write-forms "macros.scm"
             '(define-syntax twice (syntax-rules () ((_ form) (begin form form))))
             '(define-macro (quoted . forms) (list 'quote forms))
             '(define-syntax inc (syntax-rules () ((_ name) (set! name (+ name 1)))))
             '(define (time hours) (* 60 hours)))
(bring "macros.scm")

(define total 0)
(twice (inc total))
(test-equal "one may hide a built-in procedure" 2 total)
(test-equal "its operands need not be expressions" '(() (if)) (quoted () (if)))
(test-equal "a loaded procedure may hide a built-in macro" 120 (time 2))

(define-syntax version (syntax-rules () ((_) 1)))
(define seen (eval '(version)))
(eval '(define-syntax version (syntax-rules () ((_) 2))) (interaction-environment))
(test-equal "eval may replace a macro" 2 (version))
(define-syntax version (syntax-rules () ((_) 3)))
(test-equal "and does not see a later one" 1 seen)

(define (uses-later) (assert 5))
(define (assert x) (list x))
(test-equal "later definitions still hide built-in names" '(5) (uses-later))
(test-equal "and later assignments reach earlier code" 'other
  (fluid-let ((vector-length (lambda (vector) 'other))) (size-of #())))
(set! car cdr)
(test-equal 2 (first-of '(1 . 2)))
(replace! string-ref (lambda (text index) 'replaced))
(replace-all! ((reverse length)))
(spoil!)
(test-equal "also through macros" '(replaced 2 spoilt)
  (list (head-of "a") (reversed '(a b)) (tail-of '(1 . 2))))

(test-end)
