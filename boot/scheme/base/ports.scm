;; The current ports live where the primitives can find them, and these parameters stand for them.

(define (checked who valid? description)
  (lambda (port)
    (if (valid? port) port (%wrong-type who description port))))

(define current-input-port
  (make-indirect-parameter %input-port %set-input-port!
                           (checked 'current-input-port input-port? "an input port")))

(define current-output-port
  (make-indirect-parameter %output-port %set-output-port!
                           (checked 'current-output-port output-port? "an output port")))

(define current-error-port
  (make-indirect-parameter %error-port %set-error-port!
                           (checked 'current-error-port output-port? "an output port")))

(define (call-with-port port procedure)
  (expect call-with-port port? "a port" port)
  (let ((result (%bundle (procedure port))))
    (close-port port)
    (%unbundle result)))
