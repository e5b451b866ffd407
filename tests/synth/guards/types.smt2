; No call changes anything, so any table is sound. Each method tries one use of one sort.
(set-info :proust-locations "8")
(declare-sort Key 0)
(declare-datatype Label ((unlabelled) (labelled (label String))))
(declare-fun hash (String) Int)
(declare-fun hashLabel (Label) Int)

(define-fun strings ((top0 Int) (name0 String) (on0 Bool) (a String) (b String) (top1 Int) (name1 String) (on1 Bool)) Bool
  (and (= top1 top0) (= name1 name0) (= on1 on0)))
(define-fun named ((top0 Int) (name0 String) (on0 Bool) (a String) (top1 Int) (name1 String) (on1 Bool)) Bool
  (and (= top1 top0) (= name1 name0) (= on1 on0)))
(define-fun striped ((top0 Int) (name0 String) (on0 Bool) (a String) (top1 Int) (name1 String) (on1 Bool)) Bool
  (and (= top1 top0) (= name1 name0) (= on1 on0)))
(define-fun labels ((top0 Int) (name0 String) (on0 Bool) (a Label) (top1 Int) (name1 String) (on1 Bool)) Bool
  (and (= top1 top0) (= name1 name0) (= on1 on0)))
(define-fun ordered ((top0 Int) (name0 String) (on0 Bool) (a Int) (b Int) (top1 Int) (name1 String) (on1 Bool)) Bool
  (and (= top1 top0) (= name1 name0) (= on1 on0)))
(define-fun computed ((top0 Int) (name0 String) (on0 Bool) (a Int) (top1 Int) (name1 String) (on1 Bool)) Bool
  (and (= top1 top0) (= name1 name0) (= on1 on0)))
(define-fun keys ((top0 Int) (name0 String) (on0 Bool) (a Key) (b Key) (top1 Int) (name1 String) (on1 Bool)) Bool
  (and (= top1 top0) (= name1 name0) (= on1 on0)))
(define-fun flags ((top0 Int) (name0 String) (on0 Bool) (a Bool) (top1 Int) (name1 String) (on1 Bool)) Bool
  (and (= top1 top0) (= name1 name0) (= on1 on0)))
(define-fun bytes ((top0 Int) (name0 String) (on0 Bool) (a (_ BitVec 8)) (top1 Int) (name1 String) (on1 Bool)) Bool
  (and (= top1 top0) (= name1 name0) (= on1 on0)))

(define-fun strings.rd ((i Int) (a String) (b String)) Bool (or (and (= i 0) (= a b)) (and (= i 1) (distinct a "pw"))))
(define-fun named.rd ((i Int) (name String) (a String)) Bool (and (= i 0) (= a name)))
(define-fun striped.rd ((i Int) (a String)) Bool (= i (mod (hash a) 8)))
(define-fun labels.rd ((i Int) (a Label)) Bool (= i (mod (hashLabel a) 8)))
(define-fun ordered.rd ((i Int) (a Int) (b Int)) Bool
  (or (and (= i 0) (< a b)) (and (= i 1) (= a b)) (and (= i 2) (<= b a))))
(define-fun computed.rd ((i Int) (top Int) (a Int)) Bool (or (= i (mod a 7)) (and (= i 7) (< a top))))
(define-fun keys.rd ((i Int) (a Key) (b Key)) Bool (and (= i 0) (= a b)))
(define-fun flags.rd ((i Int) (on Bool) (a Bool)) Bool (and (= i 0) (= a on)))
(define-fun bytes.rd ((i Int) (a (_ BitVec 8))) Bool (and (= i 0) (= a #xff)))
