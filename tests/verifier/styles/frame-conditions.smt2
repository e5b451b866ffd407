; Updates told by quantified frame conditions, and ranges of locations that follow ranges of keys.
; expect: sound sound
(set-info :proust-locations "16")
(declare-const M Int)
(define-sort Cells () (Array Int Int))
(define-fun write ((a0 Cells) (k Int) (v Int) (a1 Cells)) Bool
  (and (= (select a1 k) v) (forall ((j Int)) (=> (distinct j k) (= (select a1 j) (select a0 j))))))
(define-fun read ((a0 Cells) (k Int) (a1 Cells) (v Int)) Bool
  (and (= v (select a1 k)) (forall ((j Int)) (= (select a1 j) (select a0 j)))))
(define-fun bumpRange ((a0 Cells) (lo Int) (hi Int) (a1 Cells)) Bool
  (forall ((j Int)) (= (select a1 j) (ite (<= lo j hi) (+ (select a0 j) 1) (select a0 j)))))

(define-fun bucket ((k Int)) Int (ite (< k 0) 0 (ite (>= k (* 10 M)) (- M 1) (div k 10))))
(define-fun write.wr ((i Int) (k Int)) Bool (= i (bucket k)))
(define-fun read.rd ((i Int) (k Int)) Bool (= i (bucket k)))
(define-fun bumpRange.up ((i Int) (lo Int) (hi Int)) Bool (<= (bucket lo) i (bucket hi)))
