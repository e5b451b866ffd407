; A million locations, used in blocks, in strides, and by a quantifier.
; expect: sound sound
(set-info :proust-locations "1048576")
(declare-const M Int)
(define-sort Cells () (Array Int Int))
(define-fun write ((a0 Cells) (k Int) (v Int) (a1 Cells)) Bool (= a1 (store a0 k v)))
(define-fun read ((a0 Cells) (k Int) (a1 Cells) (v Int)) Bool (and (= a1 a0) (= v (select a0 k))))
(define-fun bump ((a0 Cells) (k Int) (a1 Cells)) Bool (= a1 (store a0 k (+ (select a0 k) 1))))
(define-fun isZero ((a0 Cells) (k Int) (a1 Cells) (r Bool)) Bool (and (= a1 a0) (= r (= (select a0 k) 0))))

(define-fun write.wr ((i Int) (k Int)) Bool (= (div i 64) (div (mod k M) 64)))
(define-fun read.rd ((i Int) (k Int)) Bool (= (mod i 4096) (mod k 4096)))
(define-fun bump.up ((i Int) (k Int)) Bool (= i (mod k M)))
(define-fun isZero.rd ((i Int) (k Int)) Bool (exists ((d Int)) (and (<= 0 d 2) (= (+ i d) (mod k M)))))
