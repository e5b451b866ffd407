; Only the step from the largest value to zero changes what `isZero` says.
; expect: unsound unsound
; shows: c = #xffffffffffffffffffffffffffffffff
(set-info :proust-locations "1")
(define-sort Count () (_ BitVec 128))
(define-fun tick ((c0 Count) (c1 Count)) Bool (= c1 (bvadd c0 (_ bv1 128))))
(define-fun isZero ((c0 Count) (c1 Count) (r Bool)) Bool (and (= c1 c0) (= r (= c0 (_ bv0 128)))))
(define-fun tick.wr ((i Int) (c Count)) Bool (= c (_ bv0 128)))
(define-fun isZero.rd ((i Int)) Bool true)
