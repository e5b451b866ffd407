; Sequences as keys, and as the elements of an array. Each box holds at most 6 letters.
; expect: sound sound
(set-info :proust-locations "4")
(define-sort Path () (Seq Bool))
(define-sort Boxes () (Array Path (Seq Real)))
(declare-fun hash (Path) Int)
(define-fun post ((b0 Boxes) (to Path) (x Real) (b1 Boxes)) Bool
  (= b1 (ite (< (seq.len (select b0 to)) 6) (store b0 to (seq.++ (select b0 to) (seq.unit x))) b0)))
(define-fun isFull ((b0 Boxes) (of Path) (b1 Boxes) (r Bool)) Bool
  (and (= b1 b0) (= r (>= (seq.len (select b0 of)) 6))))
(define-fun isFull.rd ((i Int) (of Path)) Bool (= i (mod (hash of) 4)))
(define-fun post.wr ((i Int) (to Path)) Bool (= i (mod (hash to) 4)))
