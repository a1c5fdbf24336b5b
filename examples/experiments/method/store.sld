;; The raw measurements of one paper, and their file. docs/experiments.md gives its format.
(define-library (method store)
  (import (scheme base) (scheme file) (scheme read) (scheme write) (srfi 1) (srfi 69) (method text))
  (export make-empty-store load-store save-store store-is-loaded? store-repeat store-size
          recall remember! refusal?)
  (begin
    (define format '(midden-measurements 2))

    (define-record-type store (make-store file scale repeat loaded? replies entries) store?
      (file store-file)
      (scale store-scale)
      (repeat store-repeat)
      (loaded? store-is-loaded?)
      (replies store-replies)
      (entries store-entries set-store-entries!)) ; the latest first

    (define (make-empty-store file scale repeat)
      (make-store file scale repeat #f (make-hash-table equal?) '()))

    (define (store-size store) (length (store-entries store)))

    (define (refuse file)
      (error (text file " is not from these experiments; measure that paper again") 'refusal))

    (define (refusal? problem)
      (and (error-object? problem) (equal? (error-object-irritants problem) '(refusal))))

    (define (remember! store round request reply)
      (unless (hash-table-exists? (store-replies store) (cons round request))
        (hash-table-set! (store-replies store) (cons round request) reply)
        (set-store-entries! store (cons (list round request reply) (store-entries store)))))

    (define (recall store round request)
      (hash-table-ref (store-replies store) (cons round request)
                      (lambda () (refuse (store-file store)))))

    (define (read-data file)
      (guard (problem ((read-error? problem) (refuse file)))
        (call-with-input-file file
          (lambda (port) (unfold eof-object? values (lambda (datum) (read port)) (read port))))))

    (define (list-of? count datum) (and (list? datum) (= (length datum) count)))

    (define (load-store file scale)
      (let ((data (read-data file)))
        (unless (and (>= (length data) 2)
                     (equal? (first data) format)
                     (list-of? 2 (second data))
                     (equal? (first (second data)) scale)
                     (exact-integer? (second (second data)))
                     (every (lambda (entry) (list-of? 3 entry)) (cddr data)))
          (refuse file))
        (let ((store (make-store file scale (second (second data)) #t (make-hash-table equal?) '())))
          (for-each (lambda (entry) (apply remember! store entry)) (cddr data))
          store)))

    (define (save-store store)
      (with-output-to-file (store-file store)
        (lambda ()
          (for-each (lambda (datum) (write datum) (newline))
                    `(,format (,(store-scale store) ,(store-repeat store))
                              ,@(reverse (store-entries store)))))))))
