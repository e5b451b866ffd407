; A sender may run ahead of the acknowledgements by a declared number of packets.
(declare-const width Int)
(assert (>= width 1))
(define-fun invariant ((sent Int) (acked Int)) Bool (<= acked sent (+ acked width)))
(define-fun initial ((sent Int) (acked Int)) Bool (and (= sent 0) (= acked 0)))
(define-fun send ((sent0 Int) (acked0 Int) (sent1 Int) (acked1 Int) (number Int)) Bool
  (and (= number (ite (< sent0 (+ acked0 width)) sent0 (- 1)))
       (= sent1 (ite (< sent0 (+ acked0 width)) (+ sent0 1) sent0)) (= acked1 acked0)))
(define-fun ack ((sent0 Int) (acked0 Int) (sent1 Int) (acked1 Int) (number Int)) Bool
  (and (= number (ite (< acked0 sent0) acked0 (- 1)))
       (= acked1 (ite (< acked0 sent0) (+ acked0 1) acked0)) (= sent1 sent0)))
