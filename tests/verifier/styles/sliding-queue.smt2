; A queue in a window of an array. Two states are the same if their windows hold the same items.
; expect: sound sound
(set-info :proust-locations "2")
(define-sort Items () (Array Int Int))
(define-fun invariant ((head Int) (tail Int)) Bool (<= head tail))
(define-fun same-state ((a0 Items) (head0 Int) (tail0 Int) (a1 Items) (head1 Int) (tail1 Int)) Bool
  (and (= (- tail0 head0) (- tail1 head1))
       (forall ((j Int)) (=> (and (<= 0 j) (< j (- tail0 head0)))
                             (= (select a0 (+ head0 j)) (select a1 (+ head1 j)))))))
(define-fun enqueue ((a0 Items) (head0 Int) (tail0 Int) (x Int) (a1 Items) (head1 Int) (tail1 Int)) Bool
  (and (= a1 (store a0 tail0 x)) (= head1 head0) (= tail1 (+ tail0 1))))
(define-fun dequeue ((a0 Items) (head0 Int) (tail0 Int) (a1 Items) (head1 Int) (tail1 Int) (ok Bool) (x Int)) Bool
  (and (= a1 a0) (= tail1 tail0)
       (or (and (< head0 tail0) ok (= x (select a0 head0)) (= head1 (+ head0 1)))
           (and (= head0 tail0) (not ok) (= x 0) (= head1 head0)))))

(define-fun enqueue.wr ((i Int)) Bool true)
(define-fun dequeue.wr ((i Int)) Bool (= i 0))
