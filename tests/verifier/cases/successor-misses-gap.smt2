; 'ceiling' reads only the key that it finds, and misses an insertion into the gap below that key.
; expect: unsound unsound
; shows: add against ceiling breaks the same-state clause
(set-info :proust-locations "16")
(declare-datatype Next ((nothing) (just (key Int))))
(declare-fun hash (Next) Int)
(define-sort Ceilings () (Array Int Next))
(define-fun covers ((n Next) (x Int)) Bool (or (= n nothing) (<= x (key n))))
(define-fun invariant ((up Ceilings)) Bool
  (forall ((x Int))
    (and (covers (select up x) x)
         (forall ((y Int)) (=> (and (<= x y) (covers (select up x) y)) (= (select up y) (select up x)))))))
(define-fun add ((up0 Ceilings) (k Int) (up1 Ceilings)) Bool
  (forall ((x Int)) (= (select up1 x) (ite (and (<= x k) (covers (select up0 x) k)) (just k) (select up0 x)))))
(define-fun ceiling ((up0 Ceilings) (k Int) (up1 Ceilings) (r Next)) Bool (and (= up1 up0) (= r (select up0 k))))
(define-fun add.wr ((i Int) (k Int)) Bool (= i (mod (hash (just k)) 16)))
(define-fun ceiling.rd ((i Int) (up Ceilings) (k Int)) Bool (= i (mod (hash (select up k)) 16)))
