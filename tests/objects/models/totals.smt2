; Two totals to which `count` only adds. One overflows, and the other wraps around.
(set-info :proust-state "small round")
(set-info :proust-methods "count reset read")
(set-info :proust-locations "1")
(set-info :proust-types "small int8 round uint8")

(define-fun initial ((small Int) (round Int)) Bool (and (= small 0) (= round 100)))
(define-fun count ((small0 Int) (round0 Int) (n Int) (small1 Int) (round1 Int)) Bool
  (and (= small1 (ite (= n 0) (- small0 1) (+ n small0))) (= round1 (mod (+ round0 n) 200))))
(define-fun reset ((small0 Int) (small1 Int)) Bool (= small1 0))
(define-fun read ((small0 Int) (round0 Int) (small1 Int) (round1 Int) (first Int) (second Int)) Bool
  (and (= small1 small0) (= round1 round0) (= first small0) (= second round0)))

(define-fun count.up ((i Int)) Bool true)
(define-fun reset.wr ((i Int)) Bool true)
(define-fun read.rd ((i Int)) Bool true)
