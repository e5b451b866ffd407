; Each method names only the components that it touches.
; expect: sound sound
(set-info :proust-methods "hit miss open hits")
(set-info :proust-locations "2")
(define-fun hit ((good0 Int) (by Int) (good1 Int)) Bool (= good1 (+ good0 by)))
(define-fun hit.undo ((good0 Int) (by Int) (good1 Int)) Bool (= good1 (- good0 by)))
(define-fun miss ((live0 Bool) (bad0 Int) (live1 Bool) (bad1 Int)) Bool
  (and (= live1 live0) (= bad1 (ite live0 (+ bad0 1) bad0))))
(define-fun open ((live0 Bool) (live1 Bool)) Bool live1)
(define-fun hits ((good0 Int) (good1 Int) (r Int)) Bool (and (= good1 good0) (= r good0)))
(define-fun hit.up ((i Int)) Bool (= i 0))
(define-fun miss.rd ((i Int)) Bool (= i 1))
(define-fun open.up ((i Int)) Bool (= i 1))
(define-fun hits.rd ((i Int)) Bool (= i 0))
