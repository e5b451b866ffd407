; A flag, with a table that no synthesizer would choose.
(set-info :proust-locations "5")
(define-fun raise ((up0 Bool) (up1 Bool)) Bool up1)
(define-fun peek ((up0 Bool) (up1 Bool) (seen Bool)) Bool (and (= up1 up0) (= seen up0)))
(define-fun raise.wr ((i Int)) Bool (= i 3))
(define-fun peek.wr ((i Int)) Bool (= i 3))
