; No call changes anything, so any table is sound. This one strains the export's arithmetic.
(set-info :proust-locations "13")
(declare-const M Int)
(define-sort Byte () (_ BitVec 8))
(define-sort Word () (_ BitVec 64))

(define-fun sums ((c0 Int) (on0 Bool) (x Int) (y Int) (c1 Int) (on1 Bool)) Bool (and (= c1 c0) (= on1 on0)))
(define-fun spans ((c0 Int) (on0 Bool) (x Int) (y Int) (c1 Int) (on1 Bool)) Bool (and (= c1 c0) (= on1 on0)))
(define-fun bits ((c0 Int) (on0 Bool) (b Byte) (w Word) (c1 Int) (on1 Bool)) Bool (and (= c1 c0) (= on1 on0)))

(define-fun sums.rd ((i Int) (x Int) (y Int) (c Int)) Bool
  (or (= i (mod (+ x y c) M)) (= i (mod (div (* 1000003 x) (- 7)) M)) (and (< x y) (= i (mod (abs y) (- 5))))))
(define-fun sums.wr ((i Int) (x Int) (y Int) (on Bool)) Bool
  (or (and (> (- x y) 9223372036854775807) (= i 1)) (and (distinct x y) (>= (- x) 9223372036854775808) (= i 2))
      (and (= on (<= y x)) (= (+ (* 2 i) 1) (mod x 29))) (and (not (< 18446744073709551614 x)) (= i 12))))
(define-fun sums.up ((i Int) (x Int) (c Int)) Bool (or (= i x) (= i (ite (= c x) 3 (div (- c 1) 4)))))
(define-fun spans.rd ((i Int) (x Int) (y Int)) Bool (and (< x i) (<= i y) (distinct i 4)))
(define-fun spans.wr ((i Int) (x Int) (on Bool)) Bool (ite on (>= (* 3 i) (mod x 50)) (not (> i (mod x 3)))))
(define-fun spans.up ((i Int) (y Int)) Bool (= (mod i 4) (mod y 4)))
(define-fun bits.rd ((i Int) (b Byte) (w Word)) Bool
  (or (= i (mod (bv2nat (bvsub (bvmul b #x1d) (bvnot ((_ extract 19 12) w)))) M))
      (= i (mod (bv2nat (bvshl w ((_ zero_extend 56) b))) M))))
(define-fun bits.wr ((i Int) (b Byte) (w Word) (c Int)) Bool
  (or (and (bvugt (bvneg b) #x80) (= i (bv2nat (bvlshr b #x04))))
      (and (bvule w (bvxor ((_ int2bv 64) c) #x00000000000000ff)) (= i (bv2nat (bvurem b #x0d))))))
