; A map from any kind of key to any kind of value.
; `entries` holds each key's entry, and `n` counts the keys that are present.
(set-info :proust-state "entries n")
(set-info :proust-methods "get put remove contains size clear forEach")
(set-info :proust-locations "1025")
; A wrapper can look a key up, but it may be unable to compare two values.
(set-info :proust-observers "has")
(set-info :proust-hash "hash")
; Calls on the whole map are too rare to shape the table.
(set-info :proust-weights "clear=0 forEach=0")

(declare-const M Int)
(declare-sort Key 0)
(declare-sort Value 0)
(declare-fun hash (Key) Int)
(declare-datatype Entry ((absent) (present (value Value))))
(define-sort Entries () (Array Key Entry))
(define-fun no-entries () Entries ((as const (Array Key Entry)) absent))

(define-fun initial ((entries Entries) (n Int)) Bool (and (= entries no-entries) (= n 0)))
(define-fun has ((entries Entries) (k Key)) Bool (distinct (select entries k) absent))

; get, put and remove return the key's entry before the call.
(define-fun get ((entries0 Entries) (k Key) (entries1 Entries) (old Entry)) Bool
  (and (= entries1 entries0) (= old (select entries0 k))))
(define-fun put ((entries0 Entries) (n0 Int) (k Key) (v Value) (entries1 Entries) (n1 Int) (old Entry)) Bool
  (and (= entries1 (store entries0 k (present v)))
       (= n1 (ite (has entries0 k) n0 (+ n0 1)))
       (= old (select entries0 k))))
(define-fun remove ((entries0 Entries) (n0 Int) (k Key) (entries1 Entries) (n1 Int) (old Entry)) Bool
  (and (= entries1 (store entries0 k absent))
       (= n1 (ite (has entries0 k) (- n0 1) n0))
       (= old (select entries0 k))))
(define-fun contains ((entries0 Entries) (k Key) (entries1 Entries) (found Bool)) Bool
  (and (= entries1 entries0) (= found (has entries0 k))))
(define-fun size ((n0 Int) (n1 Int) (count Int)) Bool
  (and (= n1 n0) (= count n0)))
(define-fun clear ((entries0 Entries) (n0 Int) (entries1 Entries) (n1 Int)) Bool
  (and (= entries1 no-entries) (= n1 0)))
; Iteration sees every entry.
(define-fun forEach ((entries0 Entries) (entries1 Entries) (seen Entries)) Bool
  (and (= entries1 entries0) (= seen entries0)))

; Inverses, for eager updates: both put the old entry back. clear has none, since it returns nothing to put back.
(define-fun put.undo ((entries0 Entries) (n0 Int) (k Key) (old Entry) (entries1 Entries) (n1 Int)) Bool
  (and (= entries1 (store entries0 k old)) (= n1 (ite (= old absent) (- n0 1) n0))))
(define-fun remove.undo ((entries0 Entries) (n0 Int) (k Key) (old Entry) (entries1 Entries) (n1 Int)) Bool
  (and (= entries1 (store entries0 k old)) (= n1 (ite (= old absent) n0 (+ n0 1)))))

; A table for M = 1025 with the transactional guarantee.
; Optimal within the search space: 1 fixed, 1024 stripes.
(define-fun get.rd ((i Int) (k Key)) Bool (= i (+ (mod (hash k) 1024) 1)))
(define-fun put.wr ((i Int) (k Key)) Bool (= i (+ (mod (hash k) 1024) 1)))
(define-fun put.up ((i Int) (entries (Array Key Entry)) (k Key)) Bool (and (not (has entries k)) (= i 0)))
(define-fun remove.rd ((i Int) (k Key)) Bool (= i (+ (mod (hash k) 1024) 1)))
(define-fun remove.wr ((i Int) (entries (Array Key Entry)) (k Key)) Bool
  (and (has entries k) (= i (+ (mod (hash k) 1024) 1))))
(define-fun remove.up ((i Int) (entries (Array Key Entry)) (k Key)) Bool (and (has entries k) (= i 0)))
(define-fun contains.rd ((i Int) (k Key)) Bool (= i (+ (mod (hash k) 1024) 1)))
(define-fun size.rd ((i Int)) Bool (= i 0))
(define-fun clear.wr ((i Int)) Bool (or (= i 0) (and (>= i 1) (<= i 1024))))
(define-fun forEach.rd ((i Int)) Bool (and (>= i 1) (<= i 1024)))
