; A priority queue that may hold an element more than once.
; `bag` counts each element, `least` is the smallest (0 while the queue is `empty`), and `n` is the size.
; Elements are only compared and hashed, so Int stands for any totally ordered type.
(set-info :proust-state "bag least empty n")
(set-info :proust-methods "insert min contains removeMin size")
(set-info :proust-locations "16")
; A heap knows its top, but cannot cheaply count an element.
(set-info :proust-observers "least empty")
(set-info :proust-hash "hash")

(declare-const M Int)
(declare-fun hash (Int) Int)
(define-sort Bag () (Array Int Int))

(define-fun invariant ((bag Bag) (least Int) (empty Bool)) Bool
  (and (ite empty (= least 0) (> (select bag least) 0))
       (forall ((x Int)) (ite (or empty (< x least)) (= (select bag x) 0) (>= (select bag x) 0)))))
(define-fun initial ((bag Bag) (least Int) (empty Bool) (n Int)) Bool
  (and (= bag ((as const (Array Int Int)) 0)) (= least 0) empty (= n 0)))

(define-fun lowers ((least Int) (empty Bool) (v Int)) Bool (or empty (< v least)))

(define-fun insert ((bag0 Bag) (least0 Int) (empty0 Bool) (n0 Int) (v Int)
                    (bag1 Bag) (least1 Int) (empty1 Bool) (n1 Int)) Bool
  (and (= bag1 (store bag0 v (+ (select bag0 v) 1)))
       (= least1 (ite (lowers least0 empty0 v) v least0)) (not empty1) (= n1 (+ n0 1))))
(define-fun min ((bag0 Bag) (least0 Int) (empty0 Bool) (n0 Int)
                 (bag1 Bag) (least1 Int) (empty1 Bool) (n1 Int) (none Bool) (value Int)) Bool
  (and (= bag1 bag0) (= least1 least0) (= empty1 empty0) (= n1 n0) (= none empty0) (= value least0)))
(define-fun contains ((bag0 Bag) (least0 Int) (empty0 Bool) (n0 Int) (v Int)
                      (bag1 Bag) (least1 Int) (empty1 Bool) (n1 Int) (found Bool)) Bool
  (and (= bag1 bag0) (= least1 least0) (= empty1 empty0) (= n1 n0) (= found (> (select bag0 v) 0))))
; The invariant fixes the next minimum.
(define-fun removeMin ((bag0 Bag) (least0 Int) (empty0 Bool) (n0 Int)
                       (bag1 Bag) (least1 Int) (empty1 Bool) (n1 Int) (none Bool) (value Int)) Bool
  (and (= none empty0) (= value least0)
       (= bag1 (ite empty0 bag0 (store bag0 least0 (- (select bag0 least0) 1))))
       (= n1 (ite empty0 n0 (- n0 1)))
       (invariant bag1 least1 empty1)))
(define-fun size ((bag0 Bag) (least0 Int) (empty0 Bool) (n0 Int)
                  (bag1 Bag) (least1 Int) (empty1 Bool) (n1 Int) (count Int)) Bool
  (and (= bag1 bag0) (= least1 least0) (= empty1 empty0) (= n1 n0) (= count n0)))

; Inverses, for eager updates. Undoing an insert erases one copy of the element, which no method does.
(define-fun insert.undo ((bag0 Bag) (least0 Int) (empty0 Bool) (n0 Int) (v Int)
                         (bag1 Bag) (least1 Int) (empty1 Bool) (n1 Int)) Bool
  (and (= bag1 (store bag0 v (- (select bag0 v) 1))) (= n1 (- n0 1)) (invariant bag1 least1 empty1)))
(define-fun removeMin.undo ((bag0 Bag) (least0 Int) (empty0 Bool) (n0 Int) (none Bool) (value Int)
                            (bag1 Bag) (least1 Int) (empty1 Bool) (n1 Int)) Bool
  (ite none (and (= bag1 bag0) (= least1 least0) (= empty1 empty0) (= n1 n0))
       (insert bag0 least0 empty0 n0 value bag1 least1 empty1 n1)))

; A table for M = 16 with the transactional guarantee.
; Optimal within the search space: 2 fixed, 14 stripes.
(define-fun insert.wr ((i Int) (least Int) (empty Bool) (v Int)) Bool
  (or (and (or empty (< v least)) (= i 0))
      (and (or empty (< v least)) (= i 1))))
(define-fun insert.up ((i Int) (v Int)) Bool (or (= i 0) (= i (+ (mod (hash v) 14) 2))))
(define-fun min.rd ((i Int)) Bool (= i 1))
(define-fun contains.rd ((i Int) (v Int)) Bool (= i (+ (mod (hash v) 14) 2)))
(define-fun removeMin.rd ((i Int)) Bool (= i 0))
(define-fun removeMin.wr ((i Int) (empty Bool)) Bool (or (and (not empty) (= i 0)) (and (not empty) (= i 1))))
(define-fun removeMin.up ((i Int) (least Int) (empty Bool)) Bool
  (and (not empty) (= i (+ (mod (hash least) 14) 2))))
(define-fun size.rd ((i Int)) Bool (= i 0))
