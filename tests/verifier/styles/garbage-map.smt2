; A map that leaves old values behind, which same-state ignores.
; expect: sound sound
(set-info :proust-locations "8")
(declare-const M Int)
(define-sort Flags () (Array Int Bool))
(define-sort Slots () (Array Int Int))
(define-fun same-state ((has0 Flags) (val0 Slots) (has1 Flags) (val1 Slots)) Bool
  (and (= has0 has1) (forall ((k Int)) (=> (select has0 k) (= (select val0 k) (select val1 k))))))
(define-fun put ((has0 Flags) (val0 Slots) (k Int) (v Int) (has1 Flags) (val1 Slots)) Bool
  (and (= has1 (store has0 k true)) (= val1 (store val0 k v))))
(define-fun putNew ((has0 Flags) (val0 Slots) (k Int) (v Int) (has1 Flags) (val1 Slots) (done Bool)) Bool
  (and (= done (not (select has0 k))) (= has1 (store has0 k true)) (= val1 (ite done (store val0 k v) val0))))
(define-fun remove ((has0 Flags) (val0 Slots) (k Int) (has1 Flags) (val1 Slots)) Bool
  (and (= has1 (store has0 k false)) (exists ((junk Int)) (= val1 (store val0 k junk)))))
(define-fun get ((has0 Flags) (val0 Slots) (k Int) (has1 Flags) (val1 Slots) (v Int)) Bool
  (and (= has1 has0) (= val1 val0) (= v (ite (select has0 k) (select val0 k) (- 1)))))
(define-fun putNew.undo ((has0 Flags) (val0 Slots) (k Int) (done Bool) (has1 Flags) (val1 Slots)) Bool
  (and (= has1 (store has0 k (not done))) (= val1 val0)))

(define-fun put.wr ((i Int) (k Int)) Bool (= i (mod k M)))
(define-fun putNew.wr ((i Int) (k Int) (has Flags)) Bool (and (= i (mod k M)) (not (select has k))))
(define-fun putNew.rd ((i Int) (k Int)) Bool (= i (mod k M)))
(define-fun remove.up ((i Int) (k Int)) Bool (= i (mod k M)))
(define-fun get.rd ((i Int) (k Int)) Bool (= i (mod k M)))
