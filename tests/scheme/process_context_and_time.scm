(import (scheme base) (scheme process-context) (scheme time) (srfi 64))

(test-group "environment variables"
  (test-assert (string? (get-environment-variable "PATH")))
  (test-equal (get-environment-variable "PATH") (cdr (assoc "PATH" (get-environment-variables))))
  (test-eq #f (get-environment-variable "NO_SUCH_VARIABLE_IS_SET"))
  (test-eq #f (get-environment-variable "PATH\x0;more"))
  (test-error (get-environment-variable 'path)))

(test-group "clocks"
  (test-assert (and (inexact? (current-second)) (> (current-second) 1e9)))
  (test-assert (exact-integer? (jiffies-per-second)))
  (let* ((earlier (current-jiffy)) (later (current-jiffy)))
    (test-assert (and (exact-integer? earlier) (<= earlier later)))))
