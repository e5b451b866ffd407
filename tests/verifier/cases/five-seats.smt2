; The sort is larger than any that is tried without a solver.
; expect: unsound unsound
; shows: size of Seat = 5
(set-info :proust-locations "1")
(declare-sort Seat 0)
(define-sort Taken () (Array Seat Int))
(define-fun book ((n0 Int) (a Seat) (b Seat) (c Seat) (d Seat) (e Seat) (n1 Int)) Bool
  (= n1 (ite (and (distinct a b c d e)
                  (= (store (store (store (store (store ((as const Taken) 0) a 1) b 1) c 1) d 1) e 1)
                     ((as const Taken) 1)))
             (+ n0 1) n0)))
(define-fun sellouts ((n0 Int) (n1 Int) (r Int)) Bool (and (= n1 n0) (= r n0)))
(define-fun sellouts.rd ((i Int)) Bool (= i 0))
