; A sorted map of any key type, in which a search returns the first entry after a point in the order.
; `ge` holds the first entry at or above each rank, and `n` counts the entries.
(set-info :proust-state "ge n")
(set-info :proust-methods "next put remove size")
(set-info :proust-locations "64")
; A wrapper can compare keys, but it can neither compute a rank nor hash a key.
(set-info :proust-observers "after has at above made")
; Only entries are hashed. So an item may carry a hash of its own, which it gets when it is made.
(set-info :proust-hash "hash")

(declare-const M Int)
; An item is a key with its value. Items with equivalent keys have the same rank.
(declare-sort Item 0)
(declare-fun rank (Item) Int)
; A point lies just below or above a key, or at the start of the order.
(declare-sort Point 0)
(declare-fun place (Point) Int)
(declare-datatype Entry ((end) (entry (item Item))))
(declare-fun hash (Entry) Int)
(define-sort Index () (Array Int Entry))

(define-fun reaches ((e Entry) (x Int)) Bool (or (= e end) (<= x (rank (item e)))))
(define-fun invariant ((ge Index)) Bool
  (and (forall ((x Int)) (reaches (select ge x) x))
       (forall ((x Int) (y Int)) (=> (and (<= x y) (reaches (select ge x) y)) (= (select ge y) (select ge x))))))
(define-fun initial ((ge Index) (n Int)) Bool (and (= ge ((as const Index) end)) (= n 0)))

(define-fun after ((ge Index) (p Point)) Entry (select ge (place p)))
(define-fun at ((ge Index) (k Item)) Entry (select ge (rank k)))
(define-fun above ((ge Index) (k Item)) Entry (select ge (+ (rank k) 1)))
(define-fun has ((ge Index) (k Item)) Bool (distinct (at ge k) (above ge k)))
(define-fun made ((ge Index) (k Item)) Entry (entry k))

; A lookup is one call of `next`, and a scan is a series of them.
(define-fun next ((ge0 Index) (p Point) (ge1 Index) (found Entry)) Bool (and (= ge1 ge0) (= found (after ge0 p))))
; put and remove return the key's entry before the call, or `end` if it had none.
(define-fun put ((ge0 Index) (n0 Int) (k Item) (ge1 Index) (n1 Int) (old Entry)) Bool
  (and (= old (ite (has ge0 k) (at ge0 k) end))
       (= n1 (ite (has ge0 k) n0 (+ n0 1)))
       (forall ((x Int))
         (= (select ge1 x) (ite (and (<= x (rank k)) (= (select ge0 x) (at ge0 k))) (made ge0 k) (select ge0 x))))))
(define-fun remove ((ge0 Index) (n0 Int) (k Item) (ge1 Index) (n1 Int) (old Entry)) Bool
  (and (= old (ite (has ge0 k) (at ge0 k) end))
       (= n1 (ite (has ge0 k) (- n0 1) n0))
       (forall ((x Int)) (= (select ge1 x) (ite (= (select ge0 x) (at ge0 k)) (above ge0 k) (select ge0 x))))))
(define-fun size ((n0 Int) (n1 Int) (count Int)) Bool (and (= n1 n0) (= count n0)))

; A table for M = 64 with the transactional guarantee.
; Optimal within the search space: 1 fixed, 63 stripes.
(define-fun next.rd ((i Int) (ge (Array Int Entry)) (p Point)) Bool (= i (+ (mod (hash (after ge p)) 63) 1)))
(define-fun put.rd ((i Int) (ge (Array Int Entry)) (k Item)) Bool
  (and (has ge k) (= i (+ (mod (hash (made ge k)) 63) 1))))
(define-fun put.wr ((i Int) (ge (Array Int Entry)) (k Item)) Bool
  (and (not (= (at ge k) (made ge k))) (= i (+ (mod (hash (at ge k)) 63) 1))))
(define-fun put.up ((i Int) (ge (Array Int Entry)) (k Item)) Bool
  (or (and (not (has ge k)) (= i 0))
      (and (not (= (at ge k) (made ge k))) (= i (+ (mod (hash (made ge k)) 63) 1)))))
(define-fun remove.rd ((i Int) (ge (Array Int Entry)) (k Item)) Bool (= i (+ (mod (hash (above ge k)) 63) 1)))
(define-fun remove.wr ((i Int) (ge (Array Int Entry)) (k Item)) Bool
  (and (has ge k) (= i (+ (mod (hash (above ge k)) 63) 1))))
(define-fun remove.up ((i Int) (ge (Array Int Entry)) (k Item)) Bool
  (or (and (has ge k) (= i 0))
      (and (has ge k) (= i (+ (mod (hash (at ge k)) 63) 1)))))
(define-fun size.rd ((i Int)) Bool (= i 0))
