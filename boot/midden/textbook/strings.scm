;; Strings and symbols.

;;> (call-with-output-string procedure) calls procedure with a port, and returns what it wrote
;;>   there.
(define (call-with-output-string procedure)
  (let ((port (open-output-string)))
    (procedure port)
    (get-output-string port)))

;;> (with-output-to-string thunk) returns what thunk writes to the current output port.
(define (with-output-to-string thunk)
  (call-with-output-string
   (lambda (port) (parameterize ((current-output-port port)) (thunk)))))

;;> (call-with-input-string string procedure) calls procedure with a port that reads string.
(define (call-with-input-string text procedure)
  (procedure (open-input-string text)))

;;> (string-null? string) says whether string is empty.
(define (string-null? text) (= (string-length text) 0))
;;> (string-head string end) returns a new string of the characters before end.
(define (string-head text end) (string-copy text 0 end))
;;> (string-tail string start) returns a new string of the characters from start on.
(define (string-tail text start) (string-copy text start))
;;> (string-reverse string) returns a new string of the characters in reverse order.
(define (string-reverse text) (list->string (reverse (string->list text))))

(define (occurs-at? pattern text start)
  (let ((length (string-length pattern)))
    (and (<= 0 start (- (string-length text) length))
         (let next ((index 0))
           (or (= index length)
               (and (char=? (string-ref pattern index) (string-ref text (+ start index)))
                    (next (+ index 1))))))))

;;> (string-prefix? prefix string) says whether string starts with prefix.
(define (string-prefix? prefix text)
  (occurs-at? prefix text 0))

;;> (string-suffix? suffix string) says whether string ends with suffix.
(define (string-suffix? suffix text)
  (occurs-at? suffix text (- (string-length text) (string-length suffix))))

(define (first-index holds? start end)
  (cond ((>= start end) #f)
        ((holds? start) start)
        (else (first-index holds? (+ start 1) end))))

;;> (string-search-forward pattern string [start]) returns the first index at which pattern occurs,
;;>   or #f.
(define string-search-forward
  (case-lambda
    ((pattern text) (string-search-forward pattern text 0))
    ((pattern text start)
     (expect-count string-search-forward start)
     (first-index (lambda (index) (occurs-at? pattern text index))
                  start (+ (string-length text) 1)))))

;;> (string-search-all pattern string) lists the indexes at which pattern occurs.
(define (string-search-all pattern text)
  (let from ((start 0))
    (let ((index (string-search-forward pattern text start)))
      (if index (cons index (from (+ index 1))) '()))))

;;> (string-contains string pattern [start]) returns the first index at which pattern occurs, or #f.
(define (string-contains text pattern . start)
  (apply string-search-forward pattern text start))

(define (character-test who wanted)
  (cond ((char? wanted) (lambda (character) (char=? character wanted)))
        ((procedure? wanted) wanted)
        (else (%wrong-type who "a character or a predicate" wanted))))

;;> (string-index string wanted [start [end]]) returns the first index of a character, or of one
;;>   that a predicate accepts; or #f.
(define string-index
  (case-lambda
    ((text wanted) (string-index text wanted 0))
    ((text wanted start) (string-index text wanted start (string-length text)))
    ((text wanted start end)
     (let ((wanted? (character-test 'string-index wanted)))
       (first-index (lambda (index) (wanted? (string-ref text index))) start end)))))

;;> (string-split string separator) lists the parts between the characters that are, or satisfy,
;;>   separator.
(define (string-split text separator)
  (let ((separator? (character-test 'string-split separator)))
    (let from ((start 0))
      (let ((end (string-index text separator? start)))
        (if end
            (cons (substring text start end) (from (+ end 1)))
            (list (string-tail text start)))))))

;;> (string-join strings [separator]) joins a list of strings, by default with spaces.
(define string-join
  (case-lambda
    ((texts) (string-join texts " "))
    ((texts separator)
     (expect string-join list? "a list" texts)
     (call-with-output-string
      (lambda (port)
        (do ((rest texts (cdr rest))) ((null? rest))
          (unless (eq? rest texts) (write-string separator port))
          (write-string (car rest) port)))))))

(define (padding length fill)
  (make-string length (if (pair? fill) (car fill) #\space)))

;;> (string-pad-left string length [char]) pads or cuts string on the left to that length.
(define (string-pad-left text length . fill)
  (let ((missing (- length (string-length text))))
    (if (< missing 0)
        (string-tail text (- missing))
        (string-append (padding missing fill) text))))

;;> (string-pad-right string length [char]) pads or cuts string on the right to that length.
(define (string-pad-right text length . fill)
  (let ((missing (- length (string-length text))))
    (if (< missing 0)
        (string-head text length)
        (string-append text (padding missing fill)))))

;;> (symbol-append symbol ...) returns the symbol whose name is theirs, joined.
(define (symbol-append . symbols)
  (string->symbol (apply string-append (map symbol->string symbols))))

;;> (symbol<? symbol1 symbol2 ...) says whether their names are in rising order.
(define (symbol<? first second . rest)
  (apply string<? (map symbol->string (cons first (cons second rest)))))

;;> (format [destination] template obj ...) fills in ~a, ~s and ~%, and returns the string or, for a
;;>   port or #t, writes it.
(define (format destination . rest)
  (cond ((string? destination) (apply format-string destination rest))
        ((not destination) (apply format-string rest))
        (else (write-string (apply format-string rest)
                            (if (eq? destination #t) (current-output-port) destination)))))
