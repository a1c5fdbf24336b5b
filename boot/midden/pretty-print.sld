;; What fits on the rest of the line is written there; anything else is broken as its first element
;; suggests. A test for fit looks at one line's worth at most, so the whole takes linear time.
(define-library (midden pretty-print)
  (import (scheme base) (scheme case-lambda) (scheme write) (midden core cycles))
  (export pretty-print)
  (begin
    (define line-width 79)

    ;; Nothing that starts further right is broken, or deep data would print quadratic space.
    (define deepest-indent 60)

    (define longest-hanging-name 16)

    (define (atom->string atom)
      (let ((port (open-output-string)))
        (write atom port)
        (get-output-string port)))

    (define (abbreviation form)
      (and (pair? form) (pair? (cdr form)) (null? (cddr form))
           (case (car form)
             ((quote) "'")
             ((quasiquote) "`")
             ((unquote) ",")
             ((unquote-splicing) ",@")
             (else #f))))

    ;; The room that is left after writing the object on one line; negative if it does not fit.
    (define (room-after object room)
      (cond ((negative? room) room)
            ((abbreviation object)
             => (lambda (prefix) (room-after (cadr object) (- room (string-length prefix)))))
            ((pair? object) (room-after-elements object (- room 1)))
            ((and (vector? object) (> (vector-length object) room)) -1)
            ((vector? object) (room-after (vector->list object) (- room 1)))
            (else (- room (string-length (atom->string object))))))

    (define (room-after-elements rest room)
      (cond ((or (negative? room) (null? rest)) room)
            ((pair? rest) (room-after-elements (cdr rest) (- (room-after (car rest) room) 1)))
            (else (room-after rest (- room 3)))))

    ;; How many operands stand beside the keyword of a form that has a body, or #f.
    (define (header-length form)
      (case (car form)
        ((begin case-lambda) 0)
        ((let) (if (and (pair? (cdr form)) (symbol? (cadr form))) 2 1))
        ((case define define-library define-macro define-record-type define-syntax define-values do
          fluid-let guard lambda let* let*-values let-syntax let-values letrec letrec*
          letrec-syntax named-lambda parameterize syntax-rules unless when)
         1)
        (else #f)))

    (define (compound? object)
      (or (pair? object) (vector? object)))

    ;; Each step takes the column where it starts and returns the one where it ends. `closers` is
    ;; the number of parentheses that will follow on the same line.
    (define (lay-out object port)
      (define (emit text column)
        (write-string text port)
        (+ column (string-length text)))

      (define (new-line indent)
        (newline port)
        (emit (make-string indent #\space) 0))

      (define (fits? object column closers)
        (>= (room-after object (- line-width column closers)) 0))

      (define (print object column closers)
        (cond ((abbreviation object)
               => (lambda (prefix) (print (cadr object) (emit prefix column) closers)))
              ((pair? object) (print-list object (emit "(" column) (+ closers 1)))
              ((vector? object) (print (vector->list object) (emit "#" column) closers))
              (else (emit (atom->string object) column))))

      (define (print-list form inside closers)
        (define (elements beside indent)
          (print-elements form inside closers beside indent))
        (cond ((or (> inside deepest-indent) (fits? form (- inside 1) (- closers 1)))
               (elements +inf.0 inside))
              ((header-length form) => (lambda (length) (elements length (+ inside 1))))
              ((hanging-indent form inside) => (lambda (indent) (elements 1 indent)))
              (else (elements 0 inside))))

      ;; The operands of a call line up under the first.
      (define (hanging-indent form inside)
        (and (symbol? (car form))
             (let some ((rest (cdr form)))
               (and (pair? rest) (or (compound? (car rest)) (some (cdr rest)))))
             (let ((length (string-length (atom->string (car form)))))
               (and (<= length longest-hanging-name) (+ inside length 1)))))

      ;; `beside` elements follow the first on its line. After those, runs of atoms fill lines.
      (define (print-elements form inside closers beside indent)
        (define (closers-after cell)
          (if (null? (cdr cell)) closers 0))
        (define (joins-line? previous cell column)
          (and (not (compound? previous)) (not (compound? (car cell)))
               (fits? (car cell) (+ column 1) (closers-after cell))))
        (let next ((cell form) (column inside) (beside beside))
          (let ((end (print (car cell) column (closers-after cell)))
                (rest (cdr cell)))
            (cond ((null? rest) (emit ")" end))
                  ((not (pair? rest))
                   (let ((dot (if (or (> beside 0) (fits? rest (+ end 3) closers))
                                  (emit " " end)
                                  (new-line indent))))
                     (emit ")" (print rest (emit ". " dot) closers))))
                  ((or (> beside 0) (joins-line? (car cell) rest end))
                   (next rest (emit " " end) (- beside 1)))
                  (else (next rest (new-line indent) 0))))))

      (print object 0 0))

    ;;> (pretty-print obj [port]) writes code or data indented for 79 columns, and a newline.
    (define pretty-print
      (case-lambda
        ((object) (pretty-print object (current-output-port)))
        ((object port)
         (if (cyclic? object) (write object port) (lay-out object port))
         (newline port))))))
