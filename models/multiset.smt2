; A multiset: a set that counts how often it holds each key.
; `copies` has the counts, and `n` their sum.
(set-info :proust-state "copies n")
(set-info :proust-methods "add remove count contains size")
(set-info :proust-locations "64")
(set-info :proust-observers "has")
(set-info :proust-hash "hash")

(declare-const M Int)
(declare-sort Key 0)
(declare-fun hash (Key) Int)
(define-sort Counts () (Array Key Int))

(define-fun invariant ((copies Counts)) Bool (forall ((k Key)) (>= (select copies k) 0)))
(define-fun initial ((copies Counts) (n Int)) Bool (and (= copies ((as const (Array Key Int)) 0)) (= n 0)))
(define-fun has ((copies Counts) (k Key)) Bool (> (select copies k) 0))

(define-fun add ((copies0 Counts) (n0 Int) (k Key) (copies1 Counts) (n1 Int)) Bool
  (and (= copies1 (store copies0 k (+ (select copies0 k) 1))) (= n1 (+ n0 1))))
; Removes one copy, and tells whether there was one.
(define-fun remove ((copies0 Counts) (n0 Int) (k Key) (copies1 Counts) (n1 Int) (removed Bool)) Bool
  (and (= removed (has copies0 k))
       (= copies1 (ite removed (store copies0 k (- (select copies0 k) 1)) copies0))
       (= n1 (ite removed (- n0 1) n0))))
(define-fun count ((copies0 Counts) (k Key) (copies1 Counts) (result Int)) Bool
  (and (= copies1 copies0) (= result (select copies0 k))))
(define-fun contains ((copies0 Counts) (k Key) (copies1 Counts) (found Bool)) Bool
  (and (= copies1 copies0) (= found (has copies0 k))))
(define-fun size ((n0 Int) (n1 Int) (result Int)) Bool
  (and (= n1 n0) (= result n0)))

; Location 0 stands for the size, and keys are striped over the others, if there are any.
(define-fun stripe ((k Key)) Int (ite (= M 1) 0 (+ 1 (mod (hash k) (- M 1)))))
(define-fun add.up ((i Int) (k Key)) Bool (or (= i 0) (= i (stripe k))))
(define-fun remove.wr ((i Int) (k Key)) Bool (= i (stripe k)))
(define-fun remove.up ((i Int)) Bool (= i 0))
(define-fun count.rd ((i Int) (k Key)) Bool (= i (stripe k)))
(define-fun contains.rd ((i Int) (k Key)) Bool (= i (stripe k)))
(define-fun size.rd ((i Int)) Bool (= i 0))
