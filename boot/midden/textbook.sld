;; What programs written for textbooks, MIT Scheme or Guile expect. `runtime` is a primitive.
;;
;; Whatever can be a procedure is one: code that was expanded with a macro cannot see a later
;; definition of its name. A name that an SRFI provides, such as fold-right, is left to the SRFI.
(define-library (midden textbook)
  (import (scheme base) (scheme case-lambda) (scheme lazy) (scheme time) (scheme write)
          (only (srfi 27) random-integer random-real) (rename (srfi 28) (format format-string))
          (midden pretty-print) (only (midden core) gensym %wrong-type)
          (only (midden core dynamic) expect))
  ;;> (-1+ z) returns z minus one.
  ;;> (add1 z) returns z plus one.
  ;;> (sub1 z) returns z minus one.
  ;;> (inc z) returns z plus one.
  ;;> (dec z) returns z minus one.
  ;;> (define-integrable (name parameter ...) body ...) is define.
  ;;> (call-with-escape-continuation procedure) is call-with-current-continuation.
  ;;> (generate-uninterned-symbol [prefix]) is gensym.
  ;;> (pp obj [port]) is pretty-print.
  ;;> stream-nil is the-empty-stream.
  ;;> (empty-stream? obj) is stream-null?.
  ;;> (stream-first stream) is stream-car.
  ;;> (stream-rest stream) is stream-cdr.
  (export
   true false nil void identity atom? assert
   1+ 1- (rename 1- -1+) (rename 1+ add1) (rename 1- sub1) (rename 1+ inc) (rename 1- dec) cube
   exact-rational? exact-nonnegative-integer? exact-positive-integer?
   random real-time current-time
   fluid-let named-lambda define-syntax-rule (rename define define-integrable)
   (rename call/cc call-with-escape-continuation) (rename gensym generate-uninterned-symbol)
   condition/report-string write-line (rename pretty-print pp)

   fold-left list-head sublist except-last-pair
   subvector vector-head vector-tail vector-grow make-initialized-vector

   format call-with-output-string with-output-to-string call-with-input-string
   string-null? string-head string-tail string-reverse string-prefix? string-suffix?
   string-index string-search-forward string-search-all string-contains
   string-join string-split string-pad-left string-pad-right symbol-append symbol<?

   cons-stream the-empty-stream (rename the-empty-stream stream-nil)
   stream-pair? stream-null? (rename stream-null? empty-stream?)
   stream-car stream-cdr (rename stream-car stream-first) (rename stream-cdr stream-rest)
   stream list->stream stream->list stream-head stream-tail stream-ref stream-length
   stream-map stream-filter stream-for-each stream-append)
  (include "textbook/basics.scm" "textbook/sequences.scm" "textbook/strings.scm"
           "textbook/streams.scm"))
