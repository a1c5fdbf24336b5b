;; Names that other Schemes give to procedures of SRFI 69.
(define-library (midden tables)
  (import (srfi 69))
  ;;> (hash-table-count table) is hash-table-size.
  ;;> (hash-table-contains? table key) is hash-table-exists?.
  (export (rename hash-table-size hash-table-count)
          (rename hash-table-exists? hash-table-contains?)))
