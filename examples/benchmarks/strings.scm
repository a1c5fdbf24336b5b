;; Strings: numbers are spelt out through a string port, and the text is split into words, which
;; are counted in a hash table.
(import (scheme base) (scheme char) (scheme write))

(define small
  '#("" "one" "two" "three" "four" "five" "six" "seven" "eight" "nine" "ten" "eleven" "twelve"
     "thirteen" "fourteen" "fifteen" "sixteen" "seventeen" "eighteen" "nineteen"))
(define tens '#("" "" "twenty" "thirty" "forty" "fifty" "sixty" "seventy" "eighty" "ninety"))

(define (spell n)
  (define (in-units size name)
    (string-append (spell (quotient n size)) name (spell (remainder n size))))
  (cond ((< n 20) (vector-ref small n))
        ((< n 100) (string-append (vector-ref tens (quotient n 10)) "-" (spell (remainder n 10))))
        ((< n 1000) (in-units 100 " Hundred "))
        (else (in-units 1000 " Thousand, "))))

(define (make-text count)
  (let ((port (open-output-string)))
    (do ((n 1 (+ n 1))) ((> n count) (get-output-string port))
      (write-string (spell n) port)
      (newline port))))

(define (for-each-word visit text)
  (let loop ((start 0) (end 0))
    (cond ((= end (string-length text)) #t)
          ((char-alphabetic? (string-ref text end)) (loop start (+ end 1)))
          (else (when (< start end) (visit (substring text start end)))
                (loop (+ end 1) (+ end 1))))))

(define (hash word size)
  (do ((i 0 (+ i 1))
       (sum 0 (modulo (+ (* sum 31) (char->integer (string-ref word i))) size)))
      ((= i (string-length word)) sum)))

;; The word's (word . count) pair, which is added if it is missing.
(define (entry-of table word)
  (let* ((index (hash word (vector-length table)))
         (bucket (vector-ref table index)))
    (or (assoc word bucket)
        (let ((entry (cons word 0)))
          (vector-set! table index (cons entry bucket))
          entry))))

(define (text-statistics count)
  (let ((text (make-text count)) (table (make-vector 61 '())))
    (for-each-word (lambda (word)
                     (let ((entry (entry-of table (string-map char-downcase word))))
                       (set-cdr! entry (+ (cdr entry) 1))))
                   text)
    (cons (string-length text)
          (map (lambda (word) (cdr (entry-of table word))) '("seven" "forty" "thousand")))))

(let ((answer (text-statistics 120000)))
  (unless (equal? answer '(5233830 32800 22000 119001))
    (error "wrong answer:" answer))
  (write answer)
  (newline))
