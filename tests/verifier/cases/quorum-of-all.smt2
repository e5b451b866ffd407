; Nothing bounds the declared sort, but it may be small. Here it is inside a datatype, and the arrays are sets.
; expect: unsound unsound
; shows: size of Member = 1
(set-info :proust-locations "1")
(declare-sort Member 0)
(declare-datatype Voter ((chair) (delegate (who Member))))
(define-fun vote ((n0 Int) (v Voter) (n1 Int)) Bool
  (= n1 (ite (= (set.insert v (set.singleton chair)) ((as const (Set Voter)) true)) (+ n0 1) n0)))
(define-fun passed ((n0 Int) (n1 Int) (r Int)) Bool (and (= n1 n0) (= r n0)))
(define-fun passed.rd ((i Int)) Bool (= i 0))
