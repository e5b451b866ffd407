; cvc5 takes no constant array whose element is a variable, nor stores that connect two constant arrays.
; expect: sound sound
(set-info :proust-locations "1")
(define-sort Row () (Array Int Int))
(define-sort Sheet () (Array Int Row))
(define-fun reset ((s0 Sheet) (v Int) (s1 Sheet)) Bool (= s1 ((as const Sheet) ((as const Row) v))))
(define-fun cell ((s0 Sheet) (x Int) (y Int) (s1 Sheet) (r Int)) Bool (and (= s1 s0) (= r (select (select s0 x) y))))
(define-fun mixed ((s0 Sheet) (x Int) (s1 Sheet) (r Bool)) Bool
  (and (= s1 s0) (= r (= (store ((as const Row) 0) x 1) (store ((as const Row) 1) x (select (select s0 x) x))))))
(define-fun reset.wr ((i Int)) Bool (= i 0))
(define-fun cell.rd ((i Int)) Bool (= i 0))
