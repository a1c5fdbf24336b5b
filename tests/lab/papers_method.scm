;; Intervals and verdicts for simulated runs, whose true difference is known.
(import (scheme base) (scheme inexact) (srfi 1) (srfi 27) (srfi 64)
        (method arithmetic) (method claims) (method criteria) (method figures) (method rounds)
        (method statistics) (method text) (method verdicts))

(define source (make-random-source))
(random-source-pseudo-randomize! source 1 2)
(define uniform (random-source-make-reals source))

(define (noise deviation)
  (exp (* deviation (sqrt (* -2 (log (uniform)))) (cos (* 8 (atan 1) (uniform))))))

(define (quiet) (noise 0.03))

;; One run in ten is disturbed by a neighbour.
(define (disturbed) (* (noise 0.03) (if (< (uniform) 0.1) 1.5 1)))

;; A over B on six programs. In each round the machine has another speed, which both feel, and
;; favours one of them a little on all programs.
(define (experiment truth rounds run-noise)
  (parameterize ((round-count rounds))
    (as-ratio (let ((speed (noise 0.3)) (favour (noise 0.02)))
                (geometric-mean (list-tabulate 6 (lambda (program)
                                                   (ratio (* truth speed favour (run-noise))
                                                          (* speed (run-noise))))))))))

(define (share-of-trials trials succeeds?)
  (/ (count (lambda (trial) (succeeds?)) (iota trials)) trials))

(define (coverage rounds run-noise)
  (share-of-trials 1500 (lambda ()
                          (let ((interval (figure-interval (experiment 1.2 rounds run-noise))))
                            (< (interval-low interval) 1.2 (interval-high interval))))))

(define (judged figure criterion . notes) (apply claim "" "" "" figure criterion (profile) notes))
(define (verdict truth rounds criterion)
  (claim-verdict (judged (experiment truth rounds quiet) criterion)))

(define (rate word truth rounds criterion)
  (share-of-trials 500 (lambda () (equal? (verdict truth rounds criterion) word))))

(define (observed . observations)
  (parameterize ((round-count (length observations)))
    (as-ratio (list-ref observations (current-round)))))

(test-begin "the papers' method")

(for-each (lambda (degrees quantile) (test-approximate "Student's t" quantile (t-quantile degrees) 0.001))
          '(1 2 3 4 7 15 30) '(12.706 4.303 3.182 2.776 2.365 2.131 2.042))

(let ((interval (interval-of-mean '(1 2 3 4))))
  (test-approximate "a worked interval starts" 0.4457 (interval-low interval) 0.001)
  (test-approximate "and ends" 4.5543 (interval-high interval) 0.001))

(test-approximate "B over A is the inverse of A over B"
                  (/ (interval-high (interval-of-geometric-mean '(1 2 5))))
                  (interval-low (interval-of-geometric-mean '(1 1/2 1/5))) 1e-9)

(test-assert "4 rounds hold the truth 19 times in 20" (< 0.93 (coverage 4 quiet) 0.97))
(test-assert "and so do 8" (< 0.93 (coverage 8 quiet) 0.97))
(test-assert "disturbed runs do not make an interval too sure" (< 0.93 (coverage 4 disturbed)))

(test-assert "a clear effect is found despite the drift"
             (> (rate "agrees" 1.25 4 (half-the-effect 1.25)) 0.95))
(test-assert "its absence is found too" (> (rate "disagrees" 1 4 (half-the-effect 1.25)) 0.95))
(test-assert "more rounds settle a closer claim"
             (< (rate "agrees" 1.04 4 above-1) 0.7 0.85 (rate "agrees" 1.04 8 above-1)))
(test-assert "a truth on the criterion is inconclusive" (> (rate "inconclusive" 1 4 above-1) 0.92))
(test-assert "even then two runs are hardly ever opposite"
             (< (share-of-trials 1500 (lambda ()
                                        (lset= equal? '("agrees" "disagrees")
                                               (list (verdict 1 4 above-1) (verdict 1 4 above-1)))))
                0.005))

(test-equal "an interval around a whole range is no disagreement" "inconclusive"
            (claim-verdict (judged (observed 0.5 2 1) alike)))
(test-equal "a range can be missed from below" "disagrees"
            (claim-verdict (judged (observed 0.5 0.51 0.5) alike)))
(test-equal "a failed run is not just left out" "not measured"
            (claim-verdict (judged (observed 2 2 #f 2) above-1)))
(test-equal "one round gives no verdict" "not measured" (claim-verdict (judged (observed 2) above-1)))
(test-equal "a simulation is never judged" '("simulated" "simulated")
            (map (lambda (criterion) (claim-verdict (simulated "" "" "" (observed 2 2 2) criterion)))
                 (list above-1 below-1)))

(test-equal "only a control that still misses settles a disagreement" '(#f #t #t)
            (map (lambda (figure) (claim-is-open? (judged (observed 2 2) below-1 (control "" figure ""))))
                 (list (observed 3 3) (observed 0.5 0.5) (observed 0.5 2))))

(test-equal "criteria follow from the paper's figure"
            '("above 1.10: half the effect of 1.21" "below 0.80: half the effect of 0.64"
              "below 1.21: twice the cost of 1.10" "2.00 to 8.00: roughly 4.00")
            (map (lambda (criterion) (criterion->text criterion plain))
                 (list (half-the-effect 1.21) (half-the-effect 0.64) (twice-the-cost 1.1) (roughly 4))))

(test-equal "Amdahl's law" '(16/9 8 1 8) (list (amdahl 4/3 8) (amdahl 2 8) (amdahl 9/10 8) (amdahl 3 8)))

(test-equal "fewer rounds are evenly spaced among all" '(0 2 4 6) (rounds-of 4))
(test-equal "a figure uses only the rounds that have its runs" '(0 2 4 6)
            (over-rounds (lambda () (if (even? (current-round)) (current-round) (skip-round)))))

(let* ((group (lambda (program)
                (append-map (lambda (round) `((,round ,program a) (,round ,program b))) (iota 32))))
       (order (running-order (map group '(p q)) car)))
  (test-assert "each round has its own runs, with a program's together"
               (every (lambda (round runs)
                        (and (equal? (map first runs) (make-list 4 round))
                             (equal? (map second runs) '(p p q q))))
                      (iota 32) order))
  (test-assert "neither of a pair always runs first"
               (< 4 (count (lambda (runs) (eq? (third (car runs)) 'a)) order) 28)))

(define (comparable? . words)
  (parameterize ((current-output-port (open-output-string)))
    (apply compare-verdicts (map (lambda (word) `(("paper" 1 "claim" ,word ""))) words))))

(test-equal "only opposite verdicts fail a comparison" '(#t #t #f #f)
            (list (comparable? "agrees" "agrees") (comparable? "agrees" "inconclusive")
                  (comparable? "agrees" "disagrees") (comparable? "disagrees" "agrees")))

(test-end)
