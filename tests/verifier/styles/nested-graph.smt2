; A graph as nested arrays over a declared sort, with a quantifier in a result.
; expect: sound sound
(set-info :proust-locations "1000")
(declare-const M Int)
(declare-sort Node 0)
(declare-fun h (Node) Int)
(assert (forall ((n Node)) (>= (h n) 0)))
(define-sort Edges () (Array Node (Array Node Bool)))
(define-fun link ((g0 Edges) (u Node) (v Node) (g1 Edges)) Bool (= g1 (store g0 u (store (select g0 u) v true))))
(define-fun isolate ((g0 Edges) (u Node) (g1 Edges)) Bool (= g1 (store g0 u ((as const (Array Node Bool)) false))))
(define-fun linked ((g0 Edges) (u Node) (v Node) (g1 Edges) (r Bool)) Bool
  (and (= g1 g0) (= r (select (select g0 u) v))))
(define-fun isSink ((g0 Edges) (u Node) (g1 Edges) (r Bool)) Bool
  (and (= g1 g0) (= r (not (exists ((v Node)) (select (select g0 u) v))))))

(define-fun link.up ((i Int) (u Node)) Bool (= i (mod (h u) M)))
(define-fun isolate.wr ((i Int) (u Node)) Bool (= i (mod (h u) M)))
(define-fun linked.rd ((i Int) (u Node)) Bool (= i (mod (h u) M)))
(define-fun isSink.rd ((i Int) (u Node)) Bool (= i (mod (h u) M)))
