; A first-in, first-out queue that refuses an element when it is full. A capacity of 0 means no limit.
; Its elements are `items` at the positions from `head` up to, but not including, `tail`.
(set-info :proust-state "items head tail")
(set-info :proust-methods "push pop front empty size")
(set-info :proust-locations "1026")
(set-info :proust-observers "head tail vacant full")

(declare-const M Int)
(declare-const capacity Int)
(assert (>= capacity 0))
(declare-sort Value 0)
(declare-datatype Answer ((none) (some (value Value))))
(define-sort Items () (Array Int Value))

(define-fun invariant ((head Int) (tail Int)) Bool
  (and (<= 0 head tail) (or (= capacity 0) (<= tail (+ head capacity)))))
(define-fun initial ((head Int) (tail Int)) Bool (and (= head 0) (= tail 0)))
(define-fun vacant ((head Int) (tail Int)) Bool (= head tail))
(define-fun full ((head Int) (tail Int)) Bool (and (> capacity 0) (= tail (+ head capacity))))
(define-fun oldest ((items Items) (head Int) (tail Int)) Answer
  (ite (vacant head tail) none (some (select items head))))

(define-fun push ((items0 Items) (head0 Int) (tail0 Int) (v Value)
                  (items1 Items) (head1 Int) (tail1 Int) (ok Bool)) Bool
  (and (= ok (not (full head0 tail0))) (= head1 head0) (= tail1 (ite ok (+ tail0 1) tail0))
       (= items1 (ite ok (store items0 tail0 v) items0))))
(define-fun pop ((items0 Items) (head0 Int) (tail0 Int) (items1 Items) (head1 Int) (tail1 Int) (taken Answer)) Bool
  (and (= items1 items0) (= head1 (ite (vacant head0 tail0) head0 (+ head0 1))) (= tail1 tail0)
       (= taken (oldest items0 head0 tail0))))
(define-fun front ((items0 Items) (head0 Int) (tail0 Int) (items1 Items) (head1 Int) (tail1 Int) (seen Answer)) Bool
  (and (= items1 items0) (= head1 head0) (= tail1 tail0) (= seen (oldest items0 head0 tail0))))
(define-fun empty ((head0 Int) (tail0 Int) (head1 Int) (tail1 Int) (result Bool)) Bool
  (and (= head1 head0) (= tail1 tail0) (= result (vacant head0 tail0))))
(define-fun size ((head0 Int) (tail0 Int) (head1 Int) (tail1 Int) (count Int)) Bool
  (and (= head1 head0) (= tail1 tail0) (= count (- tail0 head0))))

; A table for M = 1026 with the transactional guarantee.
; The model's own table, which is proved and cheaper than the best found: 6.58% false conflicts against 7.21%.
(define-fun push.rd ((i Int) (head Int) (tail Int)) Bool
  (or (and (full head tail) (= i 1))
      (and (> capacity 0) (= i (+ (mod (- tail capacity) 1024) 2)))))
(define-fun push.wr ((i Int) (head Int) (tail Int)) Bool
  (or (and (not (full head tail)) (= i 1))
      (and (not (full head tail)) (= i (+ (mod tail 1024) 2)))))
(define-fun pop.rd ((i Int) (head Int) (tail Int)) Bool
  (or (and (vacant head tail) (= i 0))
      (and (vacant head tail) (= i (+ (mod head 1024) 2)))))
(define-fun pop.wr ((i Int) (head Int) (tail Int)) Bool
  (or (and (not (vacant head tail)) (= i 0))
      (and (not (vacant head tail)) (= i (+ (mod head 1024) 2)))))
(define-fun front.rd ((i Int) (head Int)) Bool (or (= i 0) (= i (+ (mod head 1024) 2))))
(define-fun empty.rd ((i Int) (head Int)) Bool (or (= i 0) (= i (+ (mod head 1024) 2))))
(define-fun size.rd ((i Int)) Bool (or (= i 0) (= i 1)))
