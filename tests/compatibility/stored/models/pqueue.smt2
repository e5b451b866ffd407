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

; Location 0 stands for the minimum and 1 for the size; elements are striped over the others.
; With fewer than three locations, they share the last.
(define-fun count-at () Int (ite (= M 1) 0 1))
(define-fun stripe ((v Int)) Int (ite (< M 3) (- M 1) (+ 2 (mod (hash v) (- M 2)))))
(define-fun insert.wr ((i Int) (least Int) (empty Bool) (v Int)) Bool (and (= i 0) (lowers least empty v)))
(define-fun insert.rd ((i Int)) Bool (= i 0))
(define-fun insert.up ((i Int) (v Int)) Bool (or (= i count-at) (= i (stripe v))))
(define-fun min.rd ((i Int)) Bool (= i 0))
(define-fun contains.rd ((i Int) (v Int)) Bool (= i (stripe v)))
(define-fun removeMin.wr ((i Int)) Bool (= i 0))
(define-fun removeMin.up ((i Int) (least Int)) Bool (or (= i count-at) (= i (stripe least))))
(define-fun size.rd ((i Int)) Bool (= i count-at))
