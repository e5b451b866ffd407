; A count-min sketch of one row, over a hash that is only declared.
(declare-sort Item 0)
(declare-fun column (Item) Int)
(assert (forall ((x Item)) (and (<= 0 (column x)) (< (column x) 500))))
(define-sort Counts () (Array Int Int))
(define-fun count ((row0 Counts) (x Item) (row1 Counts)) Bool
  (= row1 (store row0 (column x) (+ (select row0 (column x)) 1))))
(define-fun estimate ((row0 Counts) (x Item) (row1 Counts) (r Int)) Bool
  (and (= row1 row0) (= r (select row0 (column x)))))
