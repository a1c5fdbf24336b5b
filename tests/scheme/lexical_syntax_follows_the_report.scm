;; R7RS section 2, through `read` and in the program's own text.
(import (scheme base) (scheme read) (srfi 64))

(define (parse text) (read (open-input-string text)))

(define (parse-all text)
  (let ((port (open-input-string text)))
    (let loop ((data '()))
      (let ((datum (read port)))
        (if (eof-object? datum) (reverse data) (loop (cons datum data)))))))

(define (refused? text)
  (guard (problem (#t (read-error? problem)))
    (parse-all text)
    #f))

(test-begin "lexical syntax")

(for-each (lambda (name) (test-equal name name (symbol->string (parse name))))
          '("..." "+" "-" "+soup+" "<=?" "->string" "a34kTMNs" "lambda" "V17a" "!$%&*/:^_~"
            "a.b@c" "-.a" "+-" ".a" "λ"))
(test-eq "bars change nothing" 'Hello '|H\x65;llo|)
(test-equal "bars hold any characters" "two \twords|" (symbol->string '|two \twords\||))
(test-equal "the empty symbol" "" (symbol->string '||))
(test-assert "case matters" (not (eq? 'abc 'ABC)))
(test-equal "a directive holds for the later reads of its port" '(ABC abc def GHI)
  (parse-all "ABC #!fold-case ABC DEF #!no-fold-case GHI"))
(test-eq "but not for another port" 'ABC (begin (parse "#!fold-case a") (parse "ABC")))
(test-equal "folding spares strings and single characters" '("A" #\A #\newline)
  (parse "#!fold-case (\"A\" #\\A #\\NEWLINE)"))

(test-equal "a line comment ends at any line end" '(a b c d) (parse-all "a;1\nb;2\rc;3\r\nd;4"))
(test-equal "block comments nest" '(a d) '(a #| b #| c |# |# d))
(test-equal "a datum comment takes one datum" '(a d) '(a #;(b c) d))
(test-equal "datum comments stack" '(c) '(#; #;a b c))
(test-assert "only comments is the end" (eof-object? (parse " ; a\n #|b|# #;c ")))

(test-equal "booleans" '(#t #t #f #f) (parse "(#t #true #f #false)"))
(test-equal "abbreviations" '((quote a) (quasiquote b) (unquote c) (unquote-splicing d))
  (parse "('a `b ,c ,@d)"))
(test-equal "a dotted tail that is a list" '(a b c) (parse "(a . (b . (c)))"))
(test-equal "vectors and bytevectors" (vector 1 (bytevector 2 255) "s")
  (parse "#(1 #u8(2 #xff) \"s\")"))
(test-equal "square brackets" '((a (b))) (parse "([a [b]])"))
(test-equal "read stops right after the datum" " rest"
  (let ((port (open-input-string "(a) rest")))
    (read port)
    (read-line port)))

(test-assert "a label names the very object"
  (let ((datum (parse "(#1=(a) #1# (a))")))
    (and (eq? (car datum) (cadr datum)) (not (eq? (car datum) (list-ref datum 2))))))
(test-assert "a literal can be circular" (let ((ring '#0=(a b . #0#))) (eq? ring (cddr ring))))

(for-each (lambda (text) (test-assert text (refused? text)))
          '("(a" ")" "(a]" "\"a" "|a" "#|a" "'" "#;" "(. a)" "(a . b c)" "(a .)" "#(a . b)"
            "#u8(256)" "#u8(a)" "#\\nonsense" "\"\\q\"" "#1#" "#1=#1#" "#1=(a) #1#" "#tr" "#b2"))

(test-end "lexical syntax")
