#lang racket
;; The stlc rules in Redex. A Redex judgement cannot infer, so binders carry their types.
;; Usage: racket stlc.rkt FILE. It prints the answer and CPU seconds.
(require redex/reduction-semantics)

(define-language stlc
  (e ::= x (lam x t e) (app e e))
  (t ::= o (-> t t))
  (G ::= empty (x t G))
  (x ::= variable-not-otherwise-mentioned))

(define-metafunction stlc
  [(lookup (x t G) x) t]
  [(lookup (x_1 t G) x_2) (lookup G x_2)])

(define-judgment-form stlc
  #:mode (typing I I O)
  [(typing G x (lookup G x))]
  [(typing (x t_1 G) e t_2)
   ---
   (typing G (lam x t_1 e) (-> t_1 t_2))]
  [(typing G e_1 (-> t_1 t_2)) (typing G e_2 t_1)
   ---
   (typing G (app e_1 e_2) t_2)])

(define program (file->value (vector-ref (current-command-line-arguments) 0)))
(collect-garbage)
(define start (current-process-milliseconds))
(define types (judgment-holds (typing empty ,program any) any))
(printf "~a ~a\n" (length types) (/ (- (current-process-milliseconds) start) 1000.0))
