#lang racket
;; Drives the "stlc+lists" models that ship with Redex's benchmark.
;;   racket redex_bugs.rkt bug N SECONDS   the best time of its four generators, or "missed"
;;   racket redex_bugs.rkt rate SECONDS    well-typed terms a second, and their mean size

(define (now) (/ (current-process-milliseconds) 1000.0))
(define (from file submodule name)
  (define path (format "redex/benchmark/models/stlc+lists/~a.rkt" file))
  (define within (if (equal? file "generators") '() '(generators)))
  (dynamic-require `(submod (lib ,path) ,@within ,submodule) name))

(define (time-to-find file generator limit)
  (define generate ((from file generator 'get-generator)))
  (define check (from file 'check-mod 'check))
  (define start (now))
  (define found #f)
  ;; In a thread, because one attempt can outlast the limit.
  (define worker
    (thread (λ () (let loop () (if (check (generate)) (loop) (set! found (- (now) start)))))))
  (let wait ()
    (unless (or (sync/timeout 0.05 worker) (> (- (now) start) limit)) (wait)))
  (kill-thread worker)
  found)

;; As derivo counts it: constructors other than variables.
(define (size term)
  (match term
    [`(λ ,_ ,body) (add1 (size body))]
    [`(,function ,argument) (+ 1 (size function) (size argument))]
    [(or 'cons 'nil 'hd 'tl '+ (? integer?)) 1]
    [_ 0]))

(random-seed 1)
(match (vector->list (current-command-line-arguments))
  [(list "bug" number seconds)
   (define times
     (filter-map (λ (generator) (time-to-find (~a "stlc-" number) generator (string->number seconds)))
                 '(adhoc-mod enum-mod ordered-mod typed-mod)))
   (displayln (if (null? times) "missed" (apply min times)))]
  [(list "rate" seconds)
   (define generate (from "generators" 'typed-mod 'generate))
   (define start (now))
   (define sizes
     (let loop ([sizes '()])
       (cond [(> (- (now) start) (string->number seconds)) sizes]
             [(generate) => (λ (term) (loop (cons (size term) sizes)))]
             [else (loop sizes)])))
   (printf "~a ~a\n" (/ (length sizes) (- (now) start)) (/ (apply + sizes) 1.0 (length sizes)))])
