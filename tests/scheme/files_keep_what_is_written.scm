;; (scheme file): R7RS sections 6.13 and 6.14.
(import (scheme base) (scheme file) (scheme read) (scheme write) (srfi 64))

(define name "files-keep-λ.txt")

(define (save-bytes bytes)
  (call-with-port (open-binary-output-file name) (lambda (port) (write-bytevector bytes port))))

(define (saved-bytes)
  (call-with-port (open-binary-input-file name) (lambda (port) (read-bytevector 1000000 port))))

(define (saved-text)
  (call-with-input-file name (lambda (port) (read-string 1000000 port))))

(define (fails-with kind? thunk)
  (guard (problem (#t (kind? problem)))
    (thunk)
    #f))

(test-begin "files")

(with-output-to-file name (lambda () (write '(λ "é" 1.5))))
(test-assert "a written file exists" (file-exists? name))
(test-equal "data come back" '(λ "é" 1.5) (with-input-from-file name read))

(call-with-output-file name (lambda (port) (write-string "é\n" port)))
(test-equal "opening empties a file, and text is UTF-8" #u8(#xc3 #xa9 10) (saved-bytes))

(let ((port (open-output-file name)))
  (write-string "early" port)
  (flush-output-port port)
  (test-equal "flushed output can be read" "early" (saved-text))
  (close-port port)
  (close-port port)
  (test-error "writing when closed" #t (write-char #\a port)))

;; Seven bytes a line, so that characters and CR LF fall across the ends of buffers.
(call-with-output-file name
  (lambda (port) (do ((i 0 (+ i 1))) ((= i 20000)) (write-string "a😀\r\n" port))))
(test-eqv "lines across buffers" 20000
  (call-with-input-file name
    (lambda (port)
      (let loop ((lines 0))
        (let ((line (read-line port)))
          (cond ((eof-object? line) lines)
                ((string=? line "a😀") (loop (+ lines 1)))
                (else line)))))))
(test-equal "reads larger than a buffer" '(80000 140000)
  (list (string-length (saved-text)) (bytevector-length (saved-bytes))))

(for-each (lambda (bytes)
            (save-bytes bytes)
            (test-equal "a textual port heeds the mark" "aλ" (saved-text))
            (test-equal "a binary port does not" bytes (saved-bytes)))
          '(#u8(#xef #xbb #xbf 97 #xce #xbb) #u8(#xff #xfe 97 0 #xbb 3) #u8(#xfe #xff 0 97 3 #xbb)))
(save-bytes #u8(99 97 102 #xe9))
(test-assert "Latin-1 is a read error" (fails-with read-error? saved-text))

(delete-file name)
(test-assert "a deleted file is gone" (not (file-exists? name)))
(for-each (lambda (use)
            (test-assert "a missing file" (fails-with file-error? (lambda () (use name)))))
          (list delete-file open-input-file open-binary-input-file))
(test-assert "a missing folder" (fails-with file-error? (lambda () (open-output-file "no/such"))))
(test-assert "a folder is no file" (fails-with file-error? (lambda () (open-input-file "."))))
(test-assert "a name is not cut at a null"
  (fails-with file-error? (lambda () (open-output-file "cut\x0;short"))))

(test-end "files")
