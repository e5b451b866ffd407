; Every pixel starts with a colour of its own, and `flood` repaints all that have one pixel's colour.
(define-sort Picture () (Array Int Int))
(define-fun initial ((p Picture)) Bool (forall ((x Int)) (= (select p x) (* 2 x))))
(define-fun flood ((p0 Picture) (at Int) (like Int) (p1 Picture)) Bool
  (forall ((x Int)) (= (select p1 x) (ite (= (select p0 x) (select p0 at)) (select p0 like) (select p0 x)))))
(define-fun colour ((p0 Picture) (at Int) (p1 Picture) (r Int)) Bool (and (= p1 p0) (= r (select p0 at))))
