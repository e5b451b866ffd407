; A map from integer keys that can count the keys in a range.
; `entries` holds each key's entry.
(set-info :proust-state "entries")
(set-info :proust-methods "get put remove rangeCount")
(set-info :proust-locations "64")
(set-info :proust-observers "has")

(declare-const M Int)
(declare-sort Value 0)
(declare-datatype Entry ((absent) (present (value Value))))
(define-sort Entries () (Array Int Entry))

(define-fun initial ((entries Entries)) Bool (= entries ((as const (Array Int Entry)) absent)))
(define-fun has ((entries Entries) (k Int)) Bool (distinct (select entries k) absent))

; get, put and remove return the key's entry before the call.
(define-fun get ((entries0 Entries) (k Int) (entries1 Entries) (old Entry)) Bool
  (and (= entries1 entries0) (= old (select entries0 k))))
(define-fun put ((entries0 Entries) (k Int) (v Value) (entries1 Entries) (old Entry)) Bool
  (and (= entries1 (store entries0 k (present v))) (= old (select entries0 k))))
(define-fun remove ((entries0 Entries) (k Int) (entries1 Entries) (old Entry)) Bool
  (and (= entries1 (store entries0 k absent)) (= old (select entries0 k))))
; First-order logic cannot count, so the result here is the set of keys from `low` to `high`. The count is a
; function of that set: calls that leave the set alone leave the count alone.
(define-fun rangeCount ((entries0 Entries) (low Int) (high Int) (entries1 Entries) (counted (Array Int Bool))) Bool
  (and (= entries1 entries0)
       (forall ((k Int)) (= (select counted k) (and (<= low k high) (has entries0 k))))))

; Location 0 stands for the set of keys, and keys are striped over the others, if there are any.
(define-fun stripe ((k Int)) Int (ite (= M 1) 0 (+ 1 (mod k (- M 1)))))
(define-fun get.rd ((i Int) (k Int)) Bool (= i (stripe k)))
(define-fun put.wr ((i Int) (k Int)) Bool (= i (stripe k)))
(define-fun put.up ((i Int) (entries Entries) (k Int)) Bool (and (= i 0) (not (has entries k))))
(define-fun remove.wr ((i Int) (k Int)) Bool (= i (stripe k)))
(define-fun remove.up ((i Int) (entries Entries) (k Int)) Bool (and (= i 0) (has entries k)))
(define-fun rangeCount.rd ((i Int)) Bool (= i 0))
