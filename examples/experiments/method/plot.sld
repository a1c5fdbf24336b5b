;; Charts as SVG files. A series is a name and a figure for each label; each gets a
;; whisker for its interval, and a missing one is left out.
(define-library (method plot)
  (import (scheme base) (scheme file) (scheme inexact) (scheme write) (srfi 1)
          (method figures) (method markdown) (method statistics) (method text))
  (export plot-folder line-plot bar-plot)
  (begin
    (define plot-folder (make-parameter #f))

    (define width 780)
    (define height 340)
    (define left 64)
    (define right 580)
    (define top 44)
    (define bottom 284)

    ;; Okabe and Ito's palette, which readers with a colour deficiency can tell apart.
    (define colours
      (circular-list "#0072b2" "#d55e00" "#009e73" "#cc79a7" "#e69f00" "#56b4e9" "#000000"))

    (define (element name content . attributes)
      (display (text "<" name))
      (do ((rest attributes (cddr rest))) ((null? rest))
        (let ((setting (cadr rest)))
          (display (text " " (car rest) "=\"" (if (number? setting) (fixed setting 1) setting) "\""))))
      (display (if content (text ">" content "</" name ">\n") "/>\n")))

    (define (label content x y anchor . attributes)
      (apply element 'text content 'x x 'y y 'text-anchor anchor attributes))

    ;; The least of 1, 2 and 5 times a power of ten that reaches `most` in six steps.
    (define (tick-step most)
      (let ((power (expt 10 (exact (floor (log (/ most 6) 10))))))
        (find (lambda (step) (>= (* 6 step) most))
              (map (lambda (factor) (* factor power)) '(1 2 5 10 20)))))

    ;; Returns a procedure from a figure to its height.
    (define (draw-scale title figures)
      (let* ((most (* 1.1 (fold max 0.001 figures)))
             (step (tick-step most))
             (steps (exact (ceiling (/ most step))))
             (y-of (lambda (figure) (- bottom (* (- bottom top) (/ figure (* step steps)))))))
        (for-each (lambda (tick)
                    (element 'line #f 'x1 left 'x2 right 'y1 (y-of tick) 'y2 (y-of tick)
                             'stroke (if (zero? tick) "#555" "#e2e2e2"))
                    (label (if (integer? tick) tick (inexact tick)) (- left 8) (+ (y-of tick) 4) "end"))
                  (iota (+ steps 1) 0 step))
        (label title (/ (+ top bottom) -2) 18 "middle" 'transform "rotate(-90)")
        y-of))

    ;; The scale follows the middles, so a very wide interval is cut off at the frame.
    (define (draw-whisker interval x colour y-of)
      (define (y end) (max top (min bottom (y-of (end interval)))))
      (element 'line #f 'x1 x 'x2 x 'y1 (y interval-low) 'y2 (y interval-high) 'stroke colour))

    (define (draw-line intervals colour place count xs y-of)
      (let ((points (filter-map (lambda (x interval)
                                  (and interval (list x (y-of (interval-middle interval)) interval)))
                                xs intervals)))
        (element 'polyline #f 'fill "none" 'stroke colour 'stroke-width 2
                 'points (join (map (lambda (point)
                                      (text (fixed (first point) 1) "," (fixed (second point) 1)))
                                    points)
                               " "))
        (for-each (lambda (point)
                    (draw-whisker (third point) (first point) colour y-of)
                    (element 'circle #f 'cx (first point) 'cy (second point) 'r 3.5 'fill colour))
                  points)))

    (define (draw-bars intervals colour place count xs y-of)
      (let ((bar (/ (* 0.8 (- right left)) (length xs) count)))
        (for-each (lambda (x interval)
                    (when interval
                      (let ((x (+ x (* bar (- place (/ count 2)))))
                            (y (y-of (interval-middle interval))))
                        (element 'rect #f 'x x 'y y 'width (- bar 1) 'height (- bottom y) 'fill colour)
                        (draw-whisker interval (+ x (/ (- bar 1) 2)) "#222" y-of))))
                  xs intervals)))

    (define (draw-chart draw-series title x-title y-title labels series)
      (element 'title title)
      (element 'rect #f 'width width 'height height 'fill "#fff")
      (label title left 24 "start" 'font-size 15 'font-weight "bold")
      (label x-title (/ (+ left right) 2) (- height 12) "middle")
      (let* ((intervals (filter-map figure-interval (append-map cdr series)))
             (y-of (draw-scale y-title (map interval-middle intervals)))
             (pitch (/ (- right left) (length labels)))
             (xs (iota (length labels) (+ left (/ pitch 2)) pitch)))
        (for-each (lambda (name x) (label name x (+ bottom 20) "middle")) labels xs)
        (for-each (lambda (one colour place)
                    (let ((y (+ top (* 22 place))))
                      (draw-series (map figure-interval (cdr one)) colour place (length series) xs y-of)
                      (element 'rect #f 'x (+ right 16) 'y y 'width 12 'height 12 'fill colour)
                      (label (car one) (+ right 34) (+ y 11) "start")))
                  series colours (iota (length series)))))

    ;; Writes the file, and the Markdown that shows it.
    (define (plotter draw-series)
      (lambda (name title x-title y-title labels series)
        (let ((path (text "images/papers-" name ".svg")))
          (with-output-to-file (text (plot-folder) "/" path)
            (lambda ()
              (display (text "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"" width
                             "\" viewBox=\"0 0 " width " " height
                             "\" font-family=\"sans-serif\" font-size=\"13\" fill=\"#222\">\n"))
              (draw-chart draw-series title x-title y-title labels series)
              (display "</svg>\n")))
          (paragraph "![" title "](" path ")"))))

    (define line-plot (plotter draw-line))
    (define bar-plot (plotter draw-bars))))
