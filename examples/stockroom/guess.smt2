; A first table for stock.smt2. It is wrong.
(define-fun restock.up ((i Int) (item Int)) Bool (= i (mod item 64)))
(define-fun take.up ((i Int) (item Int)) Bool (= i (mod item 64)))
(define-fun available.rd ((i Int) (item Int)) Bool (= i (mod item 64)))
