; Payments commute because 192-bit sums can be reordered, which no solver sees in time bit by bit.
; expect: sound sound
(set-info :proust-methods "pay move balance")
(set-info :proust-locations "8")
(define-sort Id () (_ BitVec 96))
(define-sort Sum () (_ BitVec 192))
(define-sort Book () (Array Id Sum))
(declare-fun hash (Id) Int)
(define-fun plus ((b Book) (k Id) (x Sum)) Book (store b k (bvadd (select b k) x)))
(define-fun pay ((b0 Book) (k Id) (x Sum) (b1 Book)) Bool (= b1 (plus b0 k x)))
(define-fun move ((b0 Book) (j Id) (k Id) (x Sum) (b1 Book) (ok Bool)) Bool
  (and (= ok (bvule x (select b0 j))) (= b1 (ite ok (plus (plus b0 j (bvneg x)) k x) b0))))
(define-fun balance ((b0 Book) (k Id) (b1 Book) (x Sum)) Bool (and (= b1 b0) (= x (select b0 k))))
(define-fun pay.up ((i Int) (k Id)) Bool (= i (mod (hash k) 8)))
(define-fun move.wr ((i Int) (j Id)) Bool (= i (mod (hash j) 8)))
(define-fun move.up ((i Int) (k Id)) Bool (= i (mod (hash k) 8)))
(define-fun balance.rd ((i Int) (k Id)) Bool (= i (mod (hash k) 8)))
