;; R7RS section 6.7, on strings of narrow characters, of wide ones, and of both.
(import (scheme base) (scheme char) (srfi 64))

(define (changed text change!)
  (let ((copy (string-copy text)))
    (change! copy)
    copy))

(define widened (changed "λbc" (lambda (s) (string-set! s 0 #\a))))

(test-begin "strings")

(test-equal "escapes" '(7 8 9 10 13 34 92 124 955)
  (map char->integer (string->list "\a\b\t\n\r\"\\\|\x3bb;")))
(test-equal "a line continues" "one two" "one \
                                          two")
(test-equal "making" '("" "aaa" "λλ" "aλ" 2)
  (list (string) (make-string 3 #\a) (make-string 2 #\λ) (string #\a #\λ)
        (string-length (make-string 2))))
(test-equal "a null character is like any other" 3 (string-length (string #\a #\null #\b)))
(test-eqv "indices count characters" #\😀 (string-ref "é😀z" 1))

(test-equal "parts" '("bλ" "" "λd" "abλd")
  (list (substring "abλd" 1 3) (substring "abλd" 4 4) (string-copy "abλd" 2) (string-copy "abλd")))
(test-assert "a copy is new" (let ((s (string #\a))) (not (eq? s (string-append s)))))
(test-equal "appending" '("" "éλabc") (list (string-append) (string-append "é" "" "λ" widened)))

(test-equal "a wide character goes into a narrow string" "aλc"
  (changed "abc" (lambda (s) (string-set! s 1 #\λ))))
(test-equal "filling" '("xxx" "aλλ" "a-c")
  (list (changed "aλc" (lambda (s) (string-fill! s #\x)))
        (changed "abc" (lambda (s) (string-fill! s #\λ 1)))
        (changed "abc" (lambda (s) (string-fill! s #\- 1 2)))))
(test-equal "copying between widths" '("1λb45" "1bc45" "λλab")
  (list (changed "12345" (lambda (s) (string-copy! s 1 "aλbc" 1 3)))
        (changed "12345" (lambda (s) (string-copy! s 1 "λbc" 1)))
        (changed "λλλλ" (lambda (s) (string-copy! s 2 "ab")))))
(test-equal "copying within a string" '("aabce" "βγδδ")
  (list (changed "abcde" (lambda (s) (string-copy! s 1 s 0 3)))
        (changed "αβγδ" (lambda (s) (string-copy! s 0 s 1)))))

(test-equal "order" '(#t #t #t #t #f #t #t #f)
  (list (string<? "" "a" "ab" "b") (string<? "z" "é" "λ" "😀") (string>? "b" "ab" "a")
        (string<=? "a" "a" "b") (string<? "a" "a") (string>=? "b" "b" "a")
        (string<? "\xff;" "\x100;" "\x201;") (string=? "a" "a" "b")))
(test-assert "width does not show"
  (and (string=? widened "abc") (equal? widened "abc") (eq? (string->symbol widened) 'abc)))
(test-equal "order that ignores case" '(#t #t #t #t #f)
  (list (string-ci=? "Straße" "STRASSE" "strasse") (string-ci<? "a" "B" "c") (string-ci>? "Λ" "α")
        (string-ci<=? "ab" "AB") (string-ci>=? "a" "B")))

(test-equal "case can change the length" '("STRASSE" "strasse" "i\x307;" "\x178;")
  (list (string-upcase "Straße") (string-foldcase "Straße") (string-downcase "\x130;")
        (string-upcase "ÿ")))
(test-equal "a final sigma" '("χαος σ" "χαοσ")
  (list (string-downcase "ΧΑΟΣ Σ") (string-foldcase "ΧΑΟΣ")))
(test-equal "a sigma's neighbours are found past apostrophes and marks"
  '("οσ'α" "οσ’α" "οσ.α" "ο'ς" "ος'" "ος' α" "'σ" "οσ\x301;α" "σς" "1σ")
  (map string-downcase '("ΟΣ'Α" "ΟΣ’Α" "ΟΣ.Α" "Ο'Σ" "ΟΣ'" "ΟΣ' Α" "'Σ" "ΟΣ\x301;Α" "ΣΣ" "1Σ")))
(test-equal "case in ASCII" '("A1[Z" "a1[z" "")
  (list (string-upcase "a1[Z") (string-downcase "A1[z") (string-foldcase "")))

(test-equal "lists" '((#\a #\λ #\c) (#\λ) "aλ")
  (list (string->list "aλc") (string->list "aλc" 1 2) (list->string '(#\a #\λ))))
(test-equal "vectors" '(#(#\λ #\c) "aλ" "λ")
  (list (string->vector "aλc" 1) (vector->string #(#\a #\λ)) (vector->string #(1 #\λ 2) 1 2)))
(test-eq "a symbol keeps its name" 'abc
  (let* ((name (string-copy "abc")) (symbol (string->symbol name)))
    (string-set! name 0 #\x)
    (string-set! (symbol->string symbol) 1 #\x)
    (string->symbol (symbol->string symbol))))

(test-error "an index at the end" #t (string-ref "abc" 3))
(test-error "a negative index" #t (string-set! (make-string 2) -1 #\a))
(test-error "a range that runs backwards" #t (substring "abc" 2 1))
(test-error "a range past the end" #t (string-copy "abc" 0 4))
(test-error "a copy that does not fit" #t (string-copy! (make-string 2) 1 "ab"))
(test-error "a list of other things" #t (list->string '(#\a b)))
(test-error "an improper list" #t (list->string '(#\a . #\b)))
(test-error "appending a character" #t (string-append "a" #\b))
(test-error "comparing a symbol" #t (string=? "a" "b" 'c))
(test-error "an impossible length" #t (make-string (expt 10 15) #\λ))

(test-end "strings")
