; A door opens for those whom its owner trusts, which takes two look-ups. Each opening is counted.
(set-info :proust-state "owner trusts opened")
(set-info :proust-methods "trust enter entries")
(define-sort A () (Array Int Int))
(define-sort Trusts () (Array Int (Array Int Bool)))
(define-fun initial ((owner A) (trusts Trusts) (opened Int)) Bool
  (and (= owner ((as const A) 0)) (= trusts ((as const Trusts) ((as const (Array Int Bool)) false))) (= opened 0)))
(define-fun welcome ((o A) (t Trusts) (door Int) (who Int)) Bool (select (select t (select o door)) who))
(define-fun trust ((trusts0 Trusts) (by Int) (who Int) (trusts1 Trusts)) Bool
  (= trusts1 (store trusts0 by (store (select trusts0 by) who true))))
(define-fun enter ((owner0 A) (trusts0 Trusts) (opened0 Int) (door Int) (who Int) (owner1 A) (trusts1 Trusts) (opened1 Int)) Bool
  (and (= owner1 owner0) (= trusts1 trusts0) (= opened1 (ite (welcome owner0 trusts0 door who) (+ opened0 1) opened0))))
(define-fun entries ((opened0 Int) (opened1 Int) (n Int)) Bool (and (= opened1 opened0) (= n opened0)))
