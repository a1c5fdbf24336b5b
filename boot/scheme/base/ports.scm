;; The current ports live where the primitives can find them, and these parameters stand for them.

(define (checked who valid? description)
  (lambda (port)
    (if (valid? port) port (%wrong-type who description port))))

;;> (current-input-port) is the parameter that holds the default port for input.
(define current-input-port
  (make-indirect-parameter %input-port %set-input-port!
                           (checked 'current-input-port input-port? "an input port")))

;;> (current-output-port) is the parameter that holds the default port for output.
(define current-output-port
  (make-indirect-parameter %output-port %set-output-port!
                           (checked 'current-output-port output-port? "an output port")))

;;> (current-error-port) is the parameter that holds the port for error messages.
(define current-error-port
  (make-indirect-parameter %error-port %set-error-port!
                           (checked 'current-error-port output-port? "an output port")))

;;> (call-with-port port procedure) calls procedure with port, and closes it if that returns.
(define (call-with-port port procedure)
  (expect call-with-port port? "a port" port)
  (let ((result (%bundle (procedure port))))
    (close-port port)
    (%unbundle result)))
