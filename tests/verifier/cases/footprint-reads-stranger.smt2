; The two methods share no component, but one's footprint depends on what the other changes.
; expect: sound unsound
(set-info :proust-locations "3")
(define-fun left ((a0 Int) (b0 Int) (a1 Int) (b1 Int) (r Int)) Bool (and (= r a0) (= a1 (+ a0 1)) (= b1 b0)))
(define-fun right ((a0 Int) (b0 Int) (a1 Int) (b1 Int) (r Int)) Bool (and (= r b0) (= a1 a0) (= b1 (+ b0 1))))
(define-fun left.wr ((i Int)) Bool (= i 0))
(define-fun right.wr ((i Int)) Bool (= i 1))
(define-fun right.rd ((i Int) (a Int)) Bool (and (= i 2) (= a 0)))
