; A bitmap of 16 flags, each with a location of its own.
; expect: sound sound
(set-info :proust-locations "16")
(define-sort Word () (_ BitVec 16))
(define-sort Index () (_ BitVec 4))
(define-fun mask ((b Index)) Word (bvshl #x0001 ((_ zero_extend 12) b)))
(define-fun raise ((w0 Word) (b Index) (w1 Word)) Bool (= w1 (bvor w0 (mask b))))
(define-fun lower ((w0 Word) (b Index) (w1 Word) (was Bool)) Bool
  (and (= w1 (bvand w0 (bvnot (mask b)))) (= was (distinct (bvand w0 (mask b)) #x0000))))
(define-fun test ((w0 Word) (b Index) (w1 Word) (up Bool)) Bool
  (and (= w1 w0) (= up (distinct (bvand w0 (mask b)) #x0000))))

(define-fun raise.up ((i Int) (b Index)) Bool (= i (bv2nat b)))
(define-fun lower.wr ((i Int) (b Index)) Bool (= ((_ int2bv 4) i) b))
(define-fun test.rd ((i Int) (b Index)) Bool (= i (bv2nat b)))
