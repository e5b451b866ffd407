; A scan that observes the stripe of each key in its range.
; expect: sound sound
(set-info :proust-locations "8")
(declare-const M Int)
(define-sort Cells () (Array Int Int))
(define-fun put ((a0 Cells) (k Int) (v Int) (a1 Cells)) Bool (= a1 (store a0 k v)))
(define-fun anyIn ((a0 Cells) (lo Int) (hi Int) (a1 Cells) (r Bool)) Bool
  (and (= a1 a0) (= r (exists ((j Int)) (and (<= lo j hi) (> (select a0 j) 0))))))

(define-fun anyIn.rd ((i Int) (lo Int) (hi Int)) Bool (exists ((j Int)) (and (<= lo j hi) (= i (mod j M)))))
(define-fun put.wr ((i Int) (k Int)) Bool (= i (mod k M)))
