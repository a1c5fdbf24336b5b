;; R7RS 6.2.5 and 6.2.7: the syntax of numbers, number->string and string->number.
(import (scheme base) (scheme inexact) (srfi 64))

(define (rewritten text) (number->string (string->number text)))

(test-begin "number text")

(test-group "these are written as they were read"
  (for-each (lambda (text) (test-equal text text (rewritten text)))
            '("0" "-17" "2305843009213693952" "-340282366920938463463374607431768211456" "-3/4"
              "0.0" "-0.0" "1.0" "0.1" "-123.456" "0.30000000000000004" "0.000001" "1.0e-7"
              "100000000000000000000.0" "1.0e21" "1.0e23" "1.7976931348623157e308" "5.0e-324"
              "+inf.0" "-inf.0" "+nan.0" "+i" "-i" "+2i" "1+i" "1/2-3/4i" "1.5+0.0i" "+1.0i"
              "-0.0-0.0i" "1.0e-7+1.0e-7i" "+inf.0-inf.0i" "1.0+nan.0i")))

(test-group "these have a plainer form"
  (for-each (lambda (entry) (test-equal (car entry) (cdr entry) (rewritten (car entry))))
            '(("+007" . "7") ("-0" . "0") ("6/4" . "3/2") ("0/5" . "0") ("1." . "1.0")
              (".5" . "0.5") ("-.5e1" . "-5.0") ("1E+2" . "100.0") ("1d2" . "100.0")
              ("+INF.0" . "+inf.0") ("-nan.0" . "+nan.0") ("1+0i" . "1") ("0+1I" . "+i")
              ("1+2.0i" . "1.0+2.0i") ("1e+1-1e-1i" . "10.0-0.1i") ("3@0" . "3")
              ("2@0.0" . "2.0+0.0i") ("#XfF" . "255") ("#o-17" . "-15") ("#b1/10" . "1/2")
              ("#x1e+ai" . "30+10i") ("#x1.8" . "1.5") ("#e1.5e-3" . "3/2000") ("#i1/4" . "0.25")
              ("#i-0" . "-0.0") ("#e-0.0" . "0") ("#i#x10" . "16.0") ("#d#E1e2" . "100")
              ("#e0.5+1.5i" . "1/2+3/2i") ("1e400" . "+inf.0") ("-1e-400" . "-0.0")
              ("1e99999999999999999999999" . "+inf.0") ("0e99999999999999999999999" . "0.0"))))

(test-group "these are no numbers"
  (for-each (lambda (text) (test-equal text #f (string->number text)))
            '("" "+" "-." "..." "i" "2i" "e1" "1e" "1e+" "1e1.0" "1.2.3" "1/2/3" "1.0/2" "1/-2"
              "1/2e3" "1/0" "1+" "1+2" "+i+i" "1++i" "1@" "@1" "1@+i" "inf.0" "+inf" "+inf.00"
              " 1" "1 " "#" "#e" "#e#i1" "#x#b1" "#b2" "#b1e1" "#t" "#e+inf.0" "#e+nan.0"
              "\x663;" "1\x0;" "#e1e99999999999")))

(test-group "radixes"
  (test-equal '("-11111111" "-377" "-255" "-ff" "-73")
              (map (lambda (radix) (number->string -255 radix)) '(2 8 10 16 36)))
  (test-equal '("0.11" "1/11" "1-10i") (map (lambda (z) (number->string z 2)) '(0.75 1/3 1-2i)))
  (test-equal '(3 9 17 11) (list (string->number "11" 2) (string->number "11" 8)
                                 (string->number "11" 16) (string->number "#d11" 16)))
  (test-equal 0.1 (string->number (number->string 0.1 2) 2))
  (test-error (number->string 1 1))
  (test-error (string->number "1" 37))
  (test-error (number->string "1"))
  (test-error (string->number 1)))

(test-group "long numerals"
  (define digits (make-string 5000 #\9))
  (test-equal (- (expt 10 5000) 1) (string->number digits))
  (test-equal digits (rewritten digits))
  (test-equal 1.0 (string->number (string-append "0." digits)))
  (test-equal 9007199254740994.0
              (string->number (string-append "9007199254740993." (make-string 5000 #\0) "1"))))

(test-end "number text")
