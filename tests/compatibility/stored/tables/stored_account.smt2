; An account that cannot be overdrawn: the model for docs/runtime-wrapping.md.
(set-info :proust-state "funds")
(set-info :proust-methods "deposit withdraw balance")
(set-info :proust-locations "1")

(define-fun invariant ((funds Int)) Bool (>= funds 0))
(define-fun deposit ((funds0 Int) (amount Int) (funds1 Int)) Bool
  (= funds1 (ite (> amount 0) (+ funds0 amount) funds0)))
(define-fun withdraw ((funds0 Int) (amount Int) (funds1 Int) (ok Bool)) Bool
  (and (= ok (>= funds0 amount))
       (= funds1 (ite (and ok (> amount 0)) (- funds0 amount) funds0))))
(define-fun balance ((funds0 Int) (funds1 Int) (result Int)) Bool
  (and (= funds1 funds0) (= result funds0)))

; A table for M = 1 with the transactional guarantee.
; Optimal within the search space: 1 fixed.
(define-fun deposit.up ((i Int) (amount Int)) Bool (and (> amount 0) (= i 0)))
(define-fun withdraw.rd ((i Int) (funds Int) (amount Int)) Bool (and (not (<= amount funds)) (= i 0)))
(define-fun withdraw.wr ((i Int) (funds Int) (amount Int)) Bool
  (and (and (<= amount funds) (> amount 0)) (= i 0)))
(define-fun balance.rd ((i Int)) Bool (= i 0))
