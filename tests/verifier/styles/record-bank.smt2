; The whole state is one record that holds an array, under a quantified invariant.
; expect: sound sound
(set-info :proust-locations "33")
(declare-const M Int)
(declare-datatype Bank ((bank (balances (Array Int Int)) (total Int))))
(define-fun invariant ((b Bank)) Bool (forall ((a Int)) (>= (select (balances b) a) 0)))
(define-fun initial ((b Bank)) Bool (= b (bank ((as const (Array Int Int)) 0) 0)))
(define-fun credited ((b Bank) (a Int) (x Int)) Bank
  (bank (store (balances b) a (+ (select (balances b) a) x)) (+ (total b) x)))
(define-fun deposit ((b0 Bank) (a Int) (x Int) (b1 Bank)) Bool (= b1 (credited b0 a (abs x))))
(define-fun transfer ((b0 Bank) (from Int) (to Int) (x Int) (b1 Bank) (ok Bool)) Bool
  (and (= ok (<= 0 x (select (balances b0) from)))
       (= b1 (ite ok (credited (credited b0 from (- x)) to x) b0))))
(define-fun audit ((b0 Bank) (b1 Bank) (sum Int)) Bool (and (= b1 b0) (= sum (total b0))))

(define-fun slot ((a Int)) Int (+ 1 (mod a (- M 1))))
(define-fun deposit.up ((i Int) (a Int)) Bool (or (= i 0) (= i (slot a))))
(define-fun transfer.wr ((i Int) (from Int)) Bool (= i (slot from)))
(define-fun transfer.up ((i Int) (to Int)) Bool (= i (slot to)))
(define-fun audit.rd ((i Int)) Bool (= i 0))
