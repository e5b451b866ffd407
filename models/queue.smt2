; A first-in, first-out queue.
; Its elements are `items` at the positions from `head` up to, but not including, `tail`.
(set-info :proust-state "items head tail")
(set-info :proust-methods "enqueue dequeue peek size")
(set-info :proust-locations "64")
(set-info :proust-observers "head tail")

(declare-sort Value 0)
(declare-datatype Answer ((none) (some (value Value))))
(define-sort Items () (Array Int Value))

(define-fun invariant ((head Int) (tail Int)) Bool (<= head tail))
(define-fun initial ((head Int) (tail Int)) Bool (and (= head 0) (= tail 0)))
(define-fun front ((items Items) (head Int) (tail Int)) Answer
  (ite (= head tail) none (some (select items head))))

(define-fun enqueue ((items0 Items) (tail0 Int) (v Value) (items1 Items) (tail1 Int)) Bool
  (and (= items1 (store items0 tail0 v)) (= tail1 (+ tail0 1))))
(define-fun dequeue ((items0 Items) (head0 Int) (tail0 Int)
                     (items1 Items) (head1 Int) (tail1 Int) (taken Answer)) Bool
  (and (= items1 items0) (= head1 (ite (= head0 tail0) head0 (+ head0 1))) (= tail1 tail0)
       (= taken (front items0 head0 tail0))))
(define-fun peek ((items0 Items) (head0 Int) (tail0 Int) (items1 Items) (head1 Int) (tail1 Int) (seen Answer)) Bool
  (and (= items1 items0) (= head1 head0) (= tail1 tail0) (= seen (front items0 head0 tail0))))
(define-fun size ((head0 Int) (tail0 Int) (head1 Int) (tail1 Int) (count Int)) Bool
  (and (= head1 head0) (= tail1 tail0) (= count (- tail0 head0))))

; One read-write lock. The synthesizer finds a table that lets the two ends work side by side.
(define-fun enqueue.wr ((i Int)) Bool (= i 0))
(define-fun dequeue.wr ((i Int)) Bool (= i 0))
(define-fun peek.rd ((i Int)) Bool (= i 0))
(define-fun size.rd ((i Int)) Bool (= i 0))
