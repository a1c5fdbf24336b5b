;; Names that other Schemes give to procedures of SRFI 69.
(define-library (midden tables)
  (import (srfi 69))
  (export (rename hash-table-size hash-table-count)
          (rename hash-table-exists? hash-table-contains?)))
