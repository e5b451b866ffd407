; The footprint moves, so the proof fails; but every call commutes, so no schedule can misbehave.
(set-info :proust-locations "1")
(define-fun incr ((c0 Int) (c1 Int)) Bool (= c1 (+ c0 1)))
(define-fun incr.rd ((i Int) (c Int)) Bool (< c 2))
; expect: sound unsound
; shows: No lazy or eager schedule that misbehaves was found
