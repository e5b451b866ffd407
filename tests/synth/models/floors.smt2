; An ordered set that answers with the greatest element at or below a key. Keys are only compared and hashed.
(set-info :proust-observers "floor below member")
(set-info :proust-hash "spread")
(declare-datatype Floor ((ground) (level (height Int))))
(declare-fun spread (Floor) Int)
(define-sort Index () (Array Int Floor))
(define-fun under ((f Floor) (k Int)) Bool (or (= f ground) (<= (height f) k)))
(define-fun invariant ((le Index)) Bool
  (and (forall ((x Int)) (under (select le x) x))
       (forall ((x Int) (y Int)) (=> (and (<= y x) (under (select le x) y)) (= (select le y) (select le x))))))
(define-fun initial ((le Index)) Bool (= le ((as const Index) ground)))
(define-fun floor ((le Index) (k Int)) Floor (select le k))
(define-fun below ((le Index) (k Int)) Floor (select le (- k 1)))
(define-fun member ((le Index) (k Int)) Bool (= (select le k) (level k)))
(define-fun add ((le0 Index) (k Int) (le1 Index)) Bool
  (forall ((x Int)) (= (select le1 x) (ite (and (<= k x) (under (select le0 x) k)) (level k) (select le0 x)))))
(define-fun find ((le0 Index) (k Int) (le1 Index) (r Floor)) Bool (and (= le1 le0) (= r (select le0 k))))
