; A counter that stays between 0 and 100, and can be reset.
; At a bound, the call that would cross it reports an error and changes nothing.
(set-info :proust-state "c")
(set-info :proust-methods "incr decr reset value")
(set-info :proust-locations "4")

(define-fun limit () Int 100)

(define-fun invariant ((c Int)) Bool (<= 0 c limit))
(define-fun initial ((c Int)) Bool (= c 0))

(define-fun incr ((c0 Int) (c1 Int) (err Bool)) Bool (and (= err (= c0 limit)) (= c1 (ite err c0 (+ c0 1)))))
(define-fun decr ((c0 Int) (c1 Int) (err Bool)) Bool (and (= err (= c0 0)) (= c1 (ite err c0 (- c0 1)))))
; reset is an SMT-LIB command, so as a name it needs bars.
(define-fun |reset| ((c0 Int) (c1 Int)) Bool (= c1 0))
(define-fun value ((c0 Int) (c1 Int) (result Int)) Bool (and (= c1 c0) (= result c0)))

; Resets do not depend on the count, so they run side by side.
(define-fun incr.wr ((i Int)) Bool (= i 0))
(define-fun decr.wr ((i Int)) Bool (= i 0))
(define-fun reset.up ((i Int)) Bool (= i 0))
(define-fun value.rd ((i Int)) Bool (= i 0))
