; Enumerations as keys and values, quoted names, and locations looked up in an array argument.
; expect: sound sound
(set-info :proust-locations "2000")
(declare-datatype Hold ((free) (shared (readers Int)) (exclusive)))
(define-sort Holds () (Array Int Hold))
(define-fun known ((r Int)) Bool (and (<= 0 r) (< r 2000)))
(define-fun |try lock| ((held0 Holds) (r Int) (held1 Holds) (|got it| Bool)) Bool
  (let ((open (and (known r) (= (select held0 r) free))))
    (and (= |got it| open) (= held1 (ite open (store held0 r exclusive) held0)))))
(define-fun allFree ((held0 Holds) (wanted (Array Int Bool)) (held1 Holds) (r Bool)) Bool
  (and (= held1 held0)
       (= r (forall ((x Int)) (=> (and (known x) (select wanted x)) ((_ is free) (select held0 x)))))))

(define-fun |try lock.wr| ((i Int) (r Int)) Bool (= i r))
(define-fun allFree.rd ((i Int) (wanted (Array Int Bool))) Bool (select wanted i))
