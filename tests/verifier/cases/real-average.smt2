; Exact sums commute.
; expect: sound sound
; shows: a double is not
(set-info :proust-locations "1")
(define-fun add ((n0 Int) (total0 Real) (x Real) (n1 Int) (total1 Real)) Bool
  (and (= n1 (+ n0 1)) (= total1 (+ total0 (* 0.5 x)))))
(define-fun average ((n0 Int) (total0 Real) (n1 Int) (total1 Real) (r Real)) Bool
  (and (= n1 n0) (= total1 total0) (= r (ite (= n0 0) 0 (/ total0 n0)))))
(define-fun add.up ((i Int)) Bool true)
(define-fun average.rd ((i Int)) Bool true)
