;; A built-in library also exports the primitives that name it in their declarations.
(define-library (scheme base)
  (import (midden core) (midden core dynamic))
  ;;> (apply procedure arg ... list) calls procedure with the args and then the elements of list.
  ;;> (call-with-current-continuation procedure) calls procedure with the rest of the computation,
  ;;>   as a procedure.
  ;;> (call/cc procedure) is call-with-current-continuation.
  ;;> (vector-for-each procedure vector ...) calls procedure on the elements, in order.
  ;;> (string-for-each procedure string ...) calls procedure on the characters, in order.
  (export
   ... => _ and begin case cond cond-expand define define-record-type define-syntax define-values
   do else guard if include include-ci lambda let let* let*-values let-syntax let-values letrec
   letrec* letrec-syntax or parameterize quasiquote quote set! syntax-error syntax-rules unless
   unquote unquote-splicing when

   apply call-with-current-continuation (rename call-with-current-continuation call/cc)
   call-with-values dynamic-wind make-parameter raise-continuable with-exception-handler

   assoc member map for-each vector-map vector-for-each string-map string-for-each

   call-with-port current-input-port current-output-port current-error-port)
  (include "base/traversal.scm" "base/ports.scm"))
