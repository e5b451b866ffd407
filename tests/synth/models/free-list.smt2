; `take` pops an id from a stack of spare ones, and marks it. The id is two look-ups away from the call.
(set-info :proust-state "spare top holder")
(set-info :proust-methods "offer take holderOf")
(declare-datatype Taken ((nothing) (got (id Int))))
(define-sort Ints () (Array Int Int))
(define-fun initial ((spare Ints) (top Int) (holder Ints)) Bool
  (and (= spare ((as const Ints) 0)) (= top 0) (= holder ((as const Ints) 0))))

(define-fun offer ((spare0 Ints) (top0 Int) (x Int) (spare1 Ints) (top1 Int)) Bool
  (and (= spare1 (store spare0 top0 x)) (= top1 (+ top0 1))))
(define-fun take ((spare0 Ints) (top0 Int) (holder0 Ints) (who Int) (spare1 Ints) (top1 Int) (holder1 Ints) (taken Taken)) Bool
  (and (= spare1 spare0)
       (ite (> top0 0)
            (and (= taken (got (select spare0 (- top0 1)))) (= top1 (- top0 1))
                 (= holder1 (store holder0 (select spare0 (- top0 1)) who)))
            (and (= taken nothing) (= top1 top0) (= holder1 holder0)))))
(define-fun holderOf ((holder0 Ints) (x Int) (holder1 Ints) (who Int)) Bool
  (and (= holder1 holder0) (= who (select holder0 x))))
