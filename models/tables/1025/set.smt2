; A set of any kind of key.
; `has` tells the members, and `n` counts them.
(set-info :proust-state "has n")
(set-info :proust-methods "add remove contains size clear forEach")
(set-info :proust-locations "1025")
(set-info :proust-observers "has")
(set-info :proust-hash "hash")
; Calls on the whole set are too rare to shape the table.
(set-info :proust-weights "clear=0 forEach=0")

(declare-const M Int)
(declare-sort Key 0)
(declare-fun hash (Key) Int)
(define-sort Keys () (Array Key Bool))
(define-fun no-keys () Keys ((as const (Array Key Bool)) false))

(define-fun initial ((has Keys) (n Int)) Bool (and (= has no-keys) (= n 0)))

; add and remove tell whether they changed the set.
(define-fun add ((has0 Keys) (n0 Int) (k Key) (has1 Keys) (n1 Int) (added Bool)) Bool
  (and (= added (not (select has0 k))) (= has1 (store has0 k true)) (= n1 (ite added (+ n0 1) n0))))
(define-fun remove ((has0 Keys) (n0 Int) (k Key) (has1 Keys) (n1 Int) (removed Bool)) Bool
  (and (= removed (select has0 k)) (= has1 (store has0 k false)) (= n1 (ite removed (- n0 1) n0))))
(define-fun contains ((has0 Keys) (k Key) (has1 Keys) (found Bool)) Bool
  (and (= has1 has0) (= found (select has0 k))))
(define-fun size ((n0 Int) (n1 Int) (count Int)) Bool
  (and (= n1 n0) (= count n0)))
(define-fun clear ((has0 Keys) (n0 Int) (has1 Keys) (n1 Int)) Bool
  (and (= has1 no-keys) (= n1 0)))
; Iteration sees every member.
(define-fun forEach ((has0 Keys) (has1 Keys) (seen Keys)) Bool
  (and (= has1 has0) (= seen has0)))

; Inverses, for eager updates. clear has none, since it returns nothing to put back.
(define-fun add.undo ((has0 Keys) (n0 Int) (k Key) (added Bool) (has1 Keys) (n1 Int)) Bool
  (ite added (remove has0 n0 k has1 n1 true) (and (= has1 has0) (= n1 n0))))
(define-fun remove.undo ((has0 Keys) (n0 Int) (k Key) (removed Bool) (has1 Keys) (n1 Int)) Bool
  (ite removed (add has0 n0 k has1 n1 true) (and (= has1 has0) (= n1 n0))))

; A table for M = 1025 with the transactional guarantee.
; Optimal within the search space: 1 fixed, 1024 stripes.
(define-fun add.rd ((i Int) (k Key)) Bool (= i (+ (mod (hash k) 1024) 1)))
(define-fun add.wr ((i Int) (has (Array Key Bool)) (k Key)) Bool
  (and (not (select has k)) (= i (+ (mod (hash k) 1024) 1))))
(define-fun add.up ((i Int) (has (Array Key Bool)) (k Key)) Bool (and (not (select has k)) (= i 0)))
(define-fun remove.rd ((i Int) (k Key)) Bool (= i (+ (mod (hash k) 1024) 1)))
(define-fun remove.wr ((i Int) (has (Array Key Bool)) (k Key)) Bool
  (and (select has k) (= i (+ (mod (hash k) 1024) 1))))
(define-fun remove.up ((i Int) (has (Array Key Bool)) (k Key)) Bool (and (select has k) (= i 0)))
(define-fun contains.rd ((i Int) (k Key)) Bool (= i (+ (mod (hash k) 1024) 1)))
(define-fun size.rd ((i Int)) Bool (= i 0))
(define-fun clear.wr ((i Int)) Bool (or (= i 0) (and (>= i 1) (<= i 1024))))
(define-fun forEach.rd ((i Int)) Bool (= i 0))
