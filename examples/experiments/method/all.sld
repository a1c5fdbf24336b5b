;; All that the file of a paper needs.
(define-library (method all)
  (import (method arithmetic) (method claims) (method criteria) (method experiment) (method figures)
          (method markdown) (method metrics) (method plot) (method programs) (method requests)
          (method rounds) (method text))
  (export field ratio difference product sum mean geometric-mean median largest least amdahl
          claim simulated not-measured control profile always
          above-1 below-1 half-the-effect twice-the-cost half twice roughly
          stated-least stated-most stated-range alike no-worse no-better
          scaled timed once spread-of-round
          as-ratio as-percentage as-time as-share as-count as-kilobytes as-megabytes figure-middle
          prose heading paragraph table line-plot bar-plot text join code percent megabytes
          total-time collecting-time program-time collections per-pause mean-pause phase-time
          collectors-figure in-sample in-simulation
          common-programs survey live-bytes allocated-bytes times-live least-heaps sample-keys
          locality misses-per-kilobyte mean-over program-table program-list
          megabyte option key benchmark workload probe probe-without-barrier self-timed simulate
          whole-run thread-counts))
