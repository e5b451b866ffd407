; `fill` and `blank` work on up to eight pages in a row, from `from` up to but not including `to`.
(define-sort Pages () (Array Int Int))
(define-fun initial ((p Pages)) Bool (= p ((as const Pages) 0)))
(define-fun short ((from Int) (to Int)) Bool (and (< from to) (<= to (+ from 8))))
(define-fun fill ((p0 Pages) (from Int) (to Int) (v Int) (p1 Pages)) Bool
  (forall ((k Int)) (= (select p1 k) (ite (and (short from to) (<= from k) (< k to)) v (select p0 k)))))
(define-fun blank ((p0 Pages) (from Int) (to Int) (p1 Pages) (r Bool)) Bool
  (and (= p1 p0) (= r (and (short from to) (forall ((k Int)) (=> (and (<= from k) (< k to)) (= (select p0 k) 0)))))))
(define-fun read ((p0 Pages) (k Int) (p1 Pages) (r Int)) Bool (and (= p1 p0) (= r (select p0 k))))
