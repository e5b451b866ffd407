; A last-in, first-out stack.
; Its elements are `items` at the positions below `n`.
(set-info :proust-state "items n")
(set-info :proust-methods "push pop top size")
(set-info :proust-locations "1")
(set-info :proust-observers "empty")

(declare-sort Value 0)
(declare-datatype Answer ((none) (some (value Value))))
(define-sort Items () (Array Int Value))

(define-fun invariant ((n Int)) Bool (>= n 0))
(define-fun initial ((n Int)) Bool (= n 0))
(define-fun empty ((n Int)) Bool (= n 0))
(define-fun topmost ((items Items) (n Int)) Answer (ite (empty n) none (some (select items (- n 1)))))

; What pop leaves behind above the top is no part of the stack.
(define-fun same-state ((items0 Items) (n0 Int) (items1 Items) (n1 Int)) Bool
  (and (= n0 n1) (forall ((p Int)) (=> (and (<= 0 p) (< p n0)) (= (select items0 p) (select items1 p))))))

; push and pop are SMT-LIB commands, so as names they need bars.
(define-fun |push| ((items0 Items) (n0 Int) (v Value) (items1 Items) (n1 Int)) Bool
  (and (= items1 (store items0 n0 v)) (= n1 (+ n0 1))))
(define-fun |pop| ((items0 Items) (n0 Int) (items1 Items) (n1 Int) (taken Answer)) Bool
  (and (= items1 items0) (= n1 (ite (empty n0) n0 (- n0 1))) (= taken (topmost items0 n0))))
(define-fun top ((items0 Items) (n0 Int) (items1 Items) (n1 Int) (seen Answer)) Bool
  (and (= items1 items0) (= n1 n0) (= seen (topmost items0 n0))))
(define-fun size ((n0 Int) (n1 Int) (count Int)) Bool
  (and (= n1 n0) (= count n0)))

; Hardly any two updates of a stack commute, so one read-write lock is close to the best there is.
(define-fun push.wr ((i Int)) Bool (= i 0))
(define-fun pop.wr ((i Int)) Bool (= i 0))
(define-fun top.rd ((i Int)) Bool (= i 0))
(define-fun size.rd ((i Int)) Bool (= i 0))
