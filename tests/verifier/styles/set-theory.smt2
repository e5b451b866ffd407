; Solver-native sets, bulk operations, and no set-info lines but M.
; expect: sound sound
(set-info :proust-locations "8")
(declare-const M Int)
(define-fun add ((s0 (Set Int)) (x Int) (s1 (Set Int)) (fresh Bool)) Bool
  (and (= s1 (set.union s0 (set.singleton x))) (= fresh (not (set.member x s0)))))
(define-fun discard ((s0 (Set Int)) (x Int) (s1 (Set Int))) Bool (= s1 (set.minus s0 (set.singleton x))))
(define-fun addAll ((s0 (Set Int)) (xs (Set Int)) (s1 (Set Int))) Bool (= s1 (set.union s0 xs)))
(define-fun covers ((s0 (Set Int)) (xs (Set Int)) (s1 (Set Int)) (all Bool)) Bool
  (and (= s1 s0) (= all (set.subset xs s0))))
(define-fun isEmpty ((s0 (Set Int)) (s1 (Set Int)) (none Bool)) Bool
  (and (= s1 s0) (= none (= s0 (as set.empty (Set Int))))))

(define-fun add.wr ((i Int) (x Int)) Bool (= i (mod x M)))
(define-fun discard.wr ((i Int) (x Int)) Bool (= i (mod x M)))
(define-fun addAll.up ((i Int)) Bool true)
(define-fun covers.rd ((i Int)) Bool true)
(define-fun isEmpty.rd ((i Int)) Bool true)
