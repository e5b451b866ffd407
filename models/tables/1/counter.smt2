; A counter that never goes below zero.
(set-info :proust-state "c")
(set-info :proust-methods "incr decr value add try_sub at_least")
(set-info :proust-locations "1")

(define-fun invariant ((c Int)) Bool (>= c 0))
(define-fun initial ((c Int)) Bool (= c 0))

(define-fun incr ((c0 Int) (c1 Int)) Bool (= c1 (+ c0 1)))
; At zero, decr reports an error and changes nothing.
(define-fun decr ((c0 Int) (c1 Int) (err Bool)) Bool
  (and (= err (= c0 0)) (= c1 (ite err c0 (- c0 1)))))
(define-fun value ((c0 Int) (c1 Int) (result Int)) Bool
  (and (= c1 c0) (= result c0)))
; A negative amount changes nothing.
(define-fun add ((c0 Int) (n Int) (c1 Int)) Bool (= c1 (ite (< n 0) c0 (+ c0 n))))
(define-fun try_sub ((c0 Int) (n Int) (c1 Int) (ok Bool)) Bool
  (and (= ok (<= 0 n c0)) (= c1 (ite ok (- c0 n) c0))))
(define-fun at_least ((c0 Int) (n Int) (c1 Int) (result Bool)) Bool
  (and (= c1 c0) (= result (>= c0 n))))

; Inverses, for eager updates. Each goes from the state after its call back to the state before.
(define-fun incr.undo ((c0 Int) (c1 Int)) Bool (= c1 (- c0 1)))
(define-fun decr.undo ((c0 Int) (err Bool) (c1 Int)) Bool (= c1 (ite err c0 (+ c0 1))))
(define-fun add.undo ((c0 Int) (n Int) (c1 Int)) Bool (= c1 (ite (< n 0) c0 (- c0 n))))
(define-fun try_sub.undo ((c0 Int) (n Int) (ok Bool) (c1 Int)) Bool (= c1 (ite ok (+ c0 n) c0)))

; A table for M = 1 with the transactional guarantee.
; Optimal within the search space: 1 fixed.
(define-fun incr.up ((i Int)) Bool (= i 0))
(define-fun decr.rd ((i Int)) Bool (= i 0))
(define-fun decr.wr ((i Int) (c Int)) Bool (and (not (= c 0)) (= i 0)))
(define-fun value.rd ((i Int)) Bool (= i 0))
(define-fun add.up ((i Int)) Bool (= i 0))
(define-fun try_sub.rd ((i Int)) Bool (= i 0))
(define-fun try_sub.wr ((i Int) (c Int) (n Int)) Bool (and (and (>= n 0) (<= n c)) (= i 0)))
(define-fun at_least.rd ((i Int)) Bool (= i 0))
