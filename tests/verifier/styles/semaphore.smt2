; Methods told by implications, under a capacity that is any positive number. The table only guards the edges.
; expect: sound unsound
; shows: given
; shows: With lazy updates
(set-info :proust-locations "1")
(declare-const capacity Int)
(assert (> capacity 4))
(define-fun invariant ((free Int)) Bool (<= 0 free capacity))
(define-fun acquire ((free0 Int) (free1 Int) (ok Bool)) Bool
  (and (=> (> free0 0) (and ok (= free0 (+ free1 1)))) (=> (<= free0 0) (and (not ok) (= free1 free0)))))
(define-fun release ((free0 Int) (free1 Int) (ok Bool)) Bool
  (and (= ok (< free0 capacity)) (=> ok (= free1 (+ free0 1))) (=> (not ok) (= free1 free0))))

(define-fun near-edge ((free Int)) Bool (or (< free 2) (> free (- capacity 2))))
(define-fun acquire.wr ((i Int) (free Int)) Bool (near-edge free))
(define-fun release.wr ((i Int) (free Int)) Bool (near-edge free))
