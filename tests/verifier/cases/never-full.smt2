; Two stores cannot fill four cells or three, so 'full' is always false.
; expect: sound sound
(set-info :proust-locations "1")
(declare-datatype Shift ((early) (late) (night)))
(define-sort Bay () (_ BitVec 2))
(define-sort Bays () (Array Bay Bool))
(define-sort Shifts () (Array Shift Bool))
(define-fun park ((b0 Bay) (s0 Shift) (bay Bay) (shift Shift) (b1 Bay) (s1 Shift)) Bool (and (= b1 bay) (= s1 shift)))
(define-fun full ((b0 Bay) (s0 Shift) (b1 Bay) (s1 Shift) (r Bool)) Bool
  (and (= b1 b0) (= s1 s0)
       (= r (or (= (store (store ((as const Bays) false) b0 true) (bvnot b0) true) ((as const Bays) true))
                (= (store (store ((as const Shifts) false) s0 true) late true) ((as const Shifts) true))))))
(define-fun park.wr ((i Int)) Bool (= i 0))
