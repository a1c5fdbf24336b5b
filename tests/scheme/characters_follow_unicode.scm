;; R7RS section 6.6.
(import (scheme base) (scheme char) (srfi 64))

(define (truths predicate . characters) (map predicate characters))

(test-begin "characters")

(test-equal "names" '(7 8 127 27 10 0 13 32 9)
  (map char->integer
       '(#\alarm #\backspace #\delete #\escape #\newline #\null #\return #\space #\tab)))
(test-equal "code points" '(#\λ #\x #\( #\x10FFFF) (map integer->char '(#x3bb 120 40 #x10ffff)))
(for-each (lambda (n) (test-error "no character has this number" #t (integer->char n)))
          '(-1 #xd800 #xdfff #x110000 #x100000041 65.0 a))
(test-equal "char?" '(#t #f #f) (truths char? #\a "a" 97))

(test-equal "comparisons of three" '(#t #f #t #f #t #f #t #f #t #f)
  (list (char=? #\a #\a #\a) (char=? #\a #\a #\b) (char<? #\a #\b #\λ) (char<? #\a #\b #\b)
        (char>? #\c #\b #\a) (char>? #\c #\a #\b) (char<=? #\a #\a #\b) (char<=? #\b #\a #\c)
        (char>=? #\b #\b #\a) (char>=? #\b #\a #\b)))
(test-error "every argument is checked" #t (char<? #\b #\a 'c))
(test-equal "comparisons that ignore case" '(#t #t #t #t #f)
  (list (char-ci=? #\σ #\Σ #\ς) (char-ci<? #\a #\B #\c) (char-ci>? #\B #\a) (char-ci<=? #\a #\A)
        (char-ci>=? #\a #\B)))

(test-equal "letters" '(#t #t #t #t #f #f #f)
  (truths char-alphabetic? #\a #\Z #\λ #\中 #\1 #\[ #\@))
(test-equal "digits" '(#t #t #t #f #f #f) (truths char-numeric? #\0 #\9 #\x664 #\/ #\: #\½))
(test-equal "digit values" '(3 4 0 #f #f) (truths digit-value #\3 #\x664 #\xae6 #\a #\space))
(test-equal "white space" '(#t #t #t #t #f #f)
  (truths char-whitespace? #\space #\xc #\xa0 #\x3000 #\a #\null))
(test-equal "capitals" '(#t #t #f #f) (truths char-upper-case? #\A #\Λ #\a #\1))
(test-equal "small letters" '(#t #t #f #f) (truths char-lower-case? #\z #\ß #\Z #\中))

(test-equal "upcase" '(#\A #\Λ #\x178 #\ß #\1) (truths char-upcase #\a #\λ #\ÿ #\ß #\1))
(test-equal "downcase" '(#\z #\σ #\é #\[) (truths char-downcase #\Z #\Σ #\É #\[))
(test-equal "foldcase is the simple folding" '(#\a #\σ #\ß #\ß #\x3bc #\x130)
  (truths char-foldcase #\A #\ς #\ß #\x1e9e #\xb5 #\x130))

(test-end "characters")
