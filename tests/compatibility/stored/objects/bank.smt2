; Bank accounts that cannot be overdrawn, with transfers between them.
; A call with a negative amount, or for more than the account holds, fails and changes nothing.
(set-info :proust-state "funds")
(set-info :proust-methods "deposit withdraw transfer balance")
(set-info :proust-locations "64")

(declare-const M Int)
(define-sort Funds () (Array Int Int))

(define-fun invariant ((funds Funds)) Bool (forall ((account Int)) (>= (select funds account) 0)))
(define-fun initial ((funds Funds)) Bool (= funds ((as const (Array Int Int)) 0)))
(define-fun credit ((funds Funds) (account Int) (amount Int)) Funds
  (store funds account (+ (select funds account) amount)))
(define-fun covers ((funds Funds) (account Int) (amount Int)) Bool (<= 0 amount (select funds account)))

(define-fun deposit ((funds0 Funds) (account Int) (amount Int) (funds1 Funds) (ok Bool)) Bool
  (and (= ok (>= amount 0)) (= funds1 (ite ok (credit funds0 account amount) funds0))))
(define-fun withdraw ((funds0 Funds) (account Int) (amount Int) (funds1 Funds) (ok Bool)) Bool
  (and (= ok (covers funds0 account amount)) (= funds1 (ite ok (credit funds0 account (- amount)) funds0))))
(define-fun transfer ((funds0 Funds) (from Int) (to Int) (amount Int) (funds1 Funds) (ok Bool)) Bool
  (and (= ok (covers funds0 from amount))
       (= funds1 (ite ok (credit (credit funds0 from (- amount)) to amount) funds0))))
(define-fun balance ((funds0 Funds) (account Int) (funds1 Funds) (result Int)) Bool
  (and (= funds1 funds0) (= result (select funds0 account))))

; Accounts are striped. Paying in only updates, so payments to one account run side by side.
(define-fun deposit.up ((i Int) (account Int)) Bool (= i (mod account M)))
(define-fun withdraw.wr ((i Int) (account Int)) Bool (= i (mod account M)))
(define-fun transfer.wr ((i Int) (from Int)) Bool (= i (mod from M)))
(define-fun transfer.up ((i Int) (to Int)) Bool (= i (mod to M)))
(define-fun balance.rd ((i Int) (account Int)) Bool (= i (mod account M)))
