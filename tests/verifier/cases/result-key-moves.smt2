; Two draws from one state name the same ticket, but the second of two names the next one.
(set-info :proust-locations "8")
(define-fun draw ((next0 Int) (next1 Int) (ticket Int)) Bool (and (= ticket next0) (= next1 (+ next0 1))))
(define-fun draw.wr ((i Int) (ticket Int)) Bool (= i (mod ticket 8)))
; expect: unsound unsound
