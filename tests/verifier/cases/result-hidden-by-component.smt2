; The table's `n` is the component. Were it the result, which is above 1, `bump` would touch nothing.
(set-info :proust-locations "1")
(define-fun invariant ((n Int)) Bool (<= 0 n 1))
(define-fun bump ((n0 Int) (n1 Int) (n Int)) Bool (and (= n (+ n0 5)) (= n1 1)))
(define-fun bump.wr ((i Int) (n Int)) Bool (<= n 1))
; expect: sound sound
