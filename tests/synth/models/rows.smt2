; Four rows of seats. `take` takes `count` seats side by side, if all are free.
(define-sort Hall () (Array Int (Array Int Bool)))
(define-fun initial ((h Hall)) Bool (= h ((as const Hall) ((as const (Array Int Bool)) false))))
(define-fun take ((h0 Hall) (row Int) (seat Int) (count Int) (h1 Hall) (ok Bool)) Bool
  (and (= ok (and (<= 0 row 3) (<= 1 count 5)
                  (not (exists ((j Int)) (and (<= 0 j) (< j count) (select (select h0 row) (+ seat j)))))))
       (forall ((r Int) (s Int))
         (= (select (select h1 r) s) (or (select (select h0 r) s) (and ok (= r row) (<= seat s) (< s (+ seat count))))))))
(define-fun taken ((h0 Hall) (row Int) (seat Int) (h1 Hall) (r Bool)) Bool
  (and (= h1 h0) (= r (select (select h0 row) seat))))
