(define-library (scheme file)
  (import (scheme base) (only (midden core) open-input-file open-output-file))
  (export call-with-input-file call-with-output-file with-input-from-file with-output-to-file)
  (begin
    ;;> (call-with-input-file file procedure) calls procedure with a port that reads file, and then
    ;;>   closes it.
    (define (call-with-input-file name procedure)
      (call-with-port (open-input-file name) procedure))

    ;;> (call-with-output-file file procedure) calls procedure with a port that writes file, and
    ;;>   then closes it.
    (define (call-with-output-file name procedure)
      (call-with-port (open-output-file name) procedure))

    ;;> (with-input-from-file file thunk) calls thunk with file as the current input port.
    (define (with-input-from-file name thunk)
      (call-with-input-file name
        (lambda (port) (parameterize ((current-input-port port)) (thunk)))))

    ;;> (with-output-to-file file thunk) calls thunk with file as the current output port.
    (define (with-output-to-file name thunk)
      (call-with-output-file name
        (lambda (port) (parameterize ((current-output-port port)) (thunk)))))))
