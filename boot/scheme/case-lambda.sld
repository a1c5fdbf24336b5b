(define-library (scheme case-lambda)
  (import (only (midden core) case-lambda))
  (export case-lambda))
