; A count that `hop` moves to the next cell. That commutes with every call, and yet changes which cells they use.
(set-info :proust-state "cells at")
(set-info :proust-methods "hop add take value is_empty")
(set-info :proust-locations "1")

(define-sort Cells () (Array Int Int))
(define-fun initial ((cells Cells) (at Int)) Bool (and (= cells ((as const (Array Int Int)) 0)) (= at 0)))
(define-fun plus ((cells Cells) (at Int) (n Int)) Cells (store cells at (+ (select cells at) n)))

(define-fun hop ((cells0 Cells) (at0 Int) (cells1 Cells) (at1 Int)) Bool
  (and (= at1 (+ at0 1)) (= cells1 (store (store cells0 at0 (select cells0 at1)) at1 (select cells0 at0)))))
(define-fun add ((cells0 Cells) (at0 Int) (cells1 Cells) (at1 Int)) Bool
  (and (= at1 at0) (= cells1 (plus cells0 at0 1))))
(define-fun take ((cells0 Cells) (at0 Int) (cells1 Cells) (at1 Int) (ok Bool)) Bool
  (and (= at1 at0) (= ok (> (select cells0 at0) 0)) (= cells1 (ite ok (plus cells0 at0 (- 1)) cells0))))
(define-fun value ((cells0 Cells) (at0 Int) (cells1 Cells) (at1 Int) (count Int)) Bool
  (and (= at1 at0) (= cells1 cells0) (= count (select cells0 at0))))
(define-fun is_empty ((cells0 Cells) (cells1 Cells) (empty Bool)) Bool
  (and (= cells1 cells0) (= empty (forall ((k Int)) (<= (select cells0 k) 0)))))

(define-fun add.up ((i Int)) Bool (= i 0))
(define-fun take.rd ((i Int)) Bool (= i 0))
(define-fun take.wr ((i Int) (cells Cells) (at Int)) Bool (and (= i 0) (> (select cells at) 0)))
(define-fun is_empty.rd ((i Int)) Bool (= i 0))
(define-fun value.rd ((i Int)) Bool (= i 0))
