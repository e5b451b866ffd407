; No finite list of keys describes the initial state, and yet there is one.
; expect: sound sound
(set-info :proust-locations "4")
(define-sort Links () (Array Int Int))
(define-fun initial ((to Links)) Bool (forall ((k Int)) (= (select to k) k)))
(define-fun link ((to0 Links) (k Int) (v Int) (to1 Links)) Bool (= to1 (store to0 k v)))
(define-fun link.wr ((i Int) (k Int)) Bool (= i (mod k 4)))
