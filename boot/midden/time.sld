(define-library (midden time)
  (import (scheme base) (scheme time) (scheme write) (midden gc))
  (export time)
  (begin
    (define (milliseconds seconds)
      (/ (round (* seconds 1e6)) 1e3))

    (define (report seconds before after)
      (define (growth key)
        (- (cdr (assq key after)) (cdr (assq key before))))
      (flush-output-port)
      (for-each (lambda (part) (display part (current-error-port)))
                (list "time: " (milliseconds seconds) " ms, "
                      (growth 'allocated-bytes) " bytes allocated, "
                      (growth 'collections)
                      (if (= (growth 'collections) 1) " collection in " " collections in ")
                      (milliseconds (growth 'gc-seconds)) " ms\n")))

    (define (call-timed thunk)
      (let* ((before (gc-stats))
             (start (current-jiffy)))
        (let-values ((results (thunk)))
          (let ((end (current-jiffy)))
            (report (/ (- end start) (jiffies-per-second)) before (gc-stats))
            (apply values results)))))

    ;;> (time expression) returns its values, and prints the time, allocation and collections that
    ;;>   it took.
    (define-syntax time
      (syntax-rules ()
        ((_ expression) (call-timed (lambda () expression)))))))
