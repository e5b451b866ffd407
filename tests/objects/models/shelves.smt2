; Shelves that are stocked item by item and emptied at once. Stocking commutes, so commits meet within one shelf.
(set-info :proust-state "stock")
(set-info :proust-methods "add count empty empty_all")
(set-info :proust-locations "2")

(define-sort Shelf () (Array Int Int))
(define-sort Stock () (Array Int Shelf))
(define-fun bare () Shelf ((as const Shelf) 0))
(define-fun initial ((stock Stock)) Bool (= stock ((as const Stock) bare)))
(define-fun invariant ((stock Stock)) Bool (forall ((s Int) (item Int)) (<= 0 (select (select stock s) item))))

(define-fun add ((stock0 Stock) (s Int) (item Int) (stock1 Stock)) Bool
  (= stock1 (store stock0 s (store (select stock0 s) item (+ (select (select stock0 s) item) 1)))))
(define-fun count ((stock0 Stock) (s Int) (item Int) (stock1 Stock) (n Int)) Bool
  (and (= stock1 stock0) (= n (select (select stock0 s) item))))
(define-fun empty ((stock0 Stock) (s Int) (stock1 Stock)) Bool (= stock1 (store stock0 s bare)))
(define-fun empty_all ((stock0 Stock) (stock1 Stock)) Bool (= stock1 ((as const Stock) bare)))

(define-fun add.up ((i Int) (s Int)) Bool (= i (mod s 2)))
(define-fun count.rd ((i Int) (s Int)) Bool (= i (mod s 2)))
(define-fun empty.wr ((i Int) (s Int)) Bool (= i (mod s 2)))
(define-fun empty_all.wr ((i Int)) Bool true)
