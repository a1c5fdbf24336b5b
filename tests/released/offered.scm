;; Prints what the release offered to Scheme programs and is now missing, and how much it checked:
;;   midden offered.scm CHECK FILE
;; It has no import, since it also checks what such a program sees.
(define probe (environment '(probe)))
(define meaning (eval 'meaning probe))
(define exports? (eval 'exports? probe))

(define (expect truth . what)
  (unless truth
    (write (cons 'lost: what))
    (newline)))

(define (check-library library name . released)
  (expect (exports? library name) library name)
  (let ((now (meaning name (environment library))))
    (expect (lset<= equal? released now) library name released 'is now)))

(define (check-without-import library name)
  (let ((here (interaction-environment)) (there (environment library)))
    (expect (equal? (meaning name here) (meaning name there)) name 'of library)
    (unless (memq (car (meaning name here)) '(syntax unbound))
      (expect (eqv? (eval name here) (eval name there)) name 'of library))))

(define (check-collector name other-names . figures)
  (expect (memq name (gc-algorithms)) name)
  (for-each (lambda (spelling)
              (gc-set-algorithm (if (eq? name 'copy) 'immix 'copy))
              (gc-set-algorithm spelling)
              (expect (eq? (gc-algorithm) name) spelling))
            (cons name other-names))
  (for-each (lambda (key) (expect (assq key (gc-stats)) name key)) figures))

(define (check-option name . settings)
  (expect (assq name (gc-options)) name)
  (let ((first (gc-option name)))
    (for-each (lambda (setting)
                (gc-set-option name setting)
                (expect (eqv? (gc-option name) setting) name setting))
              settings)
    (gc-set-option name first)))

(define (check-keys expression . keys)
  (let ((result (eval expression (interaction-environment))))
    (for-each (lambda (key) (expect (assq key result) expression key)) keys)))

(define checks
  `(("libraries" . ,check-library) ("without-import" . ,check-without-import)
    ("collectors" . ,check-collector) ("options" . ,check-option) ("keys" . ,check-keys)))

;; The probe must be able to say no.
(for-each (lambda (expression wanted)
            (expect (equal? (meaning expression (interaction-environment)) wanted) 'probe wanted))
          '(no-such-name if 5 car (lambda (a b) a) (case-lambda ((a) a) ((a b c) a)))
          '((unbound) (syntax) (value) (procedure 1) (procedure 2) (procedure 1 3)))
(expect (not (exports? '(scheme base) 'fold)) 'probe 'exports?)

(let ((check (cdr (assoc (cadr (command-line)) checks)))
      (port (open-input-file (caddr (command-line)))))
  (do ((row (read port) (read port)) (count 0 (+ count 1)))
      ((eof-object? row) (format #t "checked ~a~%" count))
    (apply check row)))

;; The probe's calls count as failed tests of SRFI 64.
(exit 0)
