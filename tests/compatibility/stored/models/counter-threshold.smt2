; The Proust paper's counter, whose calls touch their location only while the count is below 2.
; It meets the pairwise guarantee but not the transactional one: a footprint taken at 2 goes stale.
(set-info :proust-state "c")
(set-info :proust-methods "incr decr")
(set-info :proust-locations "1")

(define-fun invariant ((c Int)) Bool (>= c 0))
(define-fun initial ((c Int)) Bool (= c 0))

(define-fun incr ((c0 Int) (c1 Int)) Bool (= c1 (+ c0 1)))
(define-fun decr ((c0 Int) (c1 Int) (err Bool)) Bool
  (and (= err (= c0 0)) (= c1 (ite err c0 (- c0 1)))))

(define-fun incr.rd ((i Int) (c Int)) Bool (and (= i 0) (< c 2)))
(define-fun decr.wr ((i Int) (c Int)) Bool (and (= i 0) (< c 2)))
