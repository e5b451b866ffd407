; A pool of ids. Any free id will do, but a method must have one outcome. So the caller proposes an id, and
; tries another if `acquire` says that it is taken. Callers that propose different ids do not conflict.
(set-info :proust-state "used")
(set-info :proust-methods "acquire release inUse")
(set-info :proust-locations "64")

(declare-const M Int)
(define-sort Ids () (Array Int Bool))

(define-fun initial ((used Ids)) Bool (= used ((as const Ids) false)))

(define-fun acquire ((used0 Ids) (id Int) (used1 Ids) (ok Bool)) Bool
  (and (= ok (not (select used0 id))) (= used1 (store used0 id true))))
(define-fun release ((used0 Ids) (id Int) (used1 Ids) (ok Bool)) Bool
  (and (= ok (select used0 id)) (= used1 (store used0 id false))))
(define-fun inUse ((used0 Ids) (id Int) (used1 Ids) (taken Bool)) Bool
  (and (= taken (select used0 id)) (= used1 used0)))

(define-fun acquire.undo ((used0 Ids) (id Int) (ok Bool) (used1 Ids)) Bool (= used1 (store used0 id (not ok))))
(define-fun release.undo ((used0 Ids) (id Int) (ok Bool) (used1 Ids)) Bool (= used1 (store used0 id ok)))

; Ids are striped. The synthesizer finds that a call which fails need only read its stripe.
(define-fun acquire.wr ((i Int) (id Int)) Bool (= i (mod id M)))
(define-fun release.wr ((i Int) (id Int)) Bool (= i (mod id M)))
(define-fun inUse.rd ((i Int) (id Int)) Bool (= i (mod id M)))
