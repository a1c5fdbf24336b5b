;; churn.scm KIND STEPS: makes weak or guarded objects that soon die, and prints the most kilobytes
;; that the heap and its side tables took in the first tenth of the steps, and in all of them. What
;; ages lasts for a hundredth of the steps.
(import (scheme base) (scheme eval) (scheme process-context) (scheme write) (srfi 69) (srfi 124)
        (midden gc) (midden weak))

(define kind (string->symbol (cadr (command-line))))
(define steps (string->number (list-ref (command-line) 2)))

(define recent (make-vector (quotient steps 100) #f))
(define (keep-a-while! i object)
  (vector-set! recent (modulo i (vector-length recent)) object)
  object)

(define table (make-weak-hash-table eq?))
(define guardian (make-guardian))
(define (drain) (when (guardian) (drain)))
(define lasting (list 'lasting))
(define names (environment '(scheme base)))

(define kinds
  `((dead-keys . ,(lambda (i) (hash-table-set! table (list i) i)))
    (ageing-keys . ,(lambda (i) (hash-table-set! table (keep-a-while! i (list i)) (list i))))
    (keys-in-values . ,(lambda (i) (let ((key (keep-a-while! i (list i))))
                                     (hash-table-set! table key (list key)))))
    (boxes-of-one-object . ,(lambda (i) (keep-a-while! i (make-weak-box lasting))))
    (ephemerons . ,(lambda (i) (keep-a-while! i (make-ephemeron (list i) (make-vector 9 i)))))
    (symbols . ,(lambda (i) (string->symbol (number->string i))))
    (ageing-symbols . ,(lambda (i) (keep-a-while! i (string->symbol (number->string i)))))
    (unbound-names . ,(lambda (i) (guard (error ((error-object? error) #f))
                                    (eval (string->symbol (number->string i)) names))))
    (guardians . ,(lambda (i) ((make-guardian) lasting)))
    (guarded-pairs . ,(lambda (i) (guardian (list i)) (drain)))
    (guarded-bytes . ,(lambda (i) (guardian (make-bytevector 400 0)) (drain)))
    (ageing-guarded . ,(lambda (i) (guardian (keep-a-while! i (list i)) (list i)) (drain)))))

(define (kilobytes)
  (let ((stats (gc-stats)))
    (quotient (+ (cdr (assq 'heap-bytes stats)) (cdr (assq 'metadata-bytes stats))) 1024)))

(define (peak step! from to)
  (do ((i from (+ i 1))
       (most 0 (if (zero? (modulo i 500)) (max most (kilobytes)) most)))
      ((= i to) most)
    (step! i)))

(let* ((step! (cdr (assq kind kinds)))
       (early (peak step! 0 (quotient steps 10)))
       (late (peak step! (quotient steps 10) steps)))
  (for-each display (list early " " (max early late) "\n")))
