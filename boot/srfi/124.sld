;; Ephemerons. All of its procedures are primitives, which name it in their declarations.
(define-library (srfi 124))
