; A ticket is marked at the place that the call returns. Location 0 stands for the next ticket.
(set-info :proust-locations "8")
(define-sort Marks () (Array Int Bool))
(define-fun draw ((next0 Int) (out0 Marks) (next1 Int) (out1 Marks) (ticket Int)) Bool
  (and (= ticket next0) (= next1 (+ next0 1)) (= out1 (store out0 next0 true))))
(define-fun isOut ((next0 Int) (out0 Marks) (t Int) (next1 Int) (out1 Marks) (yes Bool)) Bool
  (and (= next1 next0) (= out1 out0) (= yes (select out0 t))))

(define-fun draw.wr ((i Int) (ticket Int)) Bool (or (= i 0) (= i (+ 1 (mod ticket 7)))))
(define-fun isOut.rd ((i Int) (t Int)) Bool (= i (+ 1 (mod t 7))))
; expect: sound sound
