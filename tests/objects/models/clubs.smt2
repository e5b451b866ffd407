; Maps as arrays of options, one inside another, with records and options as keys, and with rows and columns.
(set-info :proust-state "clubs fees")
(set-info :proust-methods "found join leave dissolve is_member charge fee waive_club waive_member")
(set-info :proust-locations "1")

(declare-datatype Club ((missing) (club (size Int) (members (Array String Bool)))))
(declare-datatype Year ((any) (year (number Int))))
(declare-datatype Due ((due (owed_to Int) (owed_for Year))))
(define-sort Clubs () (Array Int Club))
(define-sort Fees () (Array Due (Array String Int)))
(define-fun initial ((clubs Clubs) (fees Fees)) Bool
  (and (= clubs ((as const Clubs) missing)) (= fees ((as const Fees) ((as const (Array String Int)) 0)))))
(define-fun has ((c Club) (who String)) Bool (and ((_ is club) c) (select (members c) who)))
(define-fun owes ((fees Fees) (d Due) (who String)) Int (select (select fees d) who))

(define-fun found ((clubs0 Clubs) (c Int) (who String) (clubs1 Clubs)) Bool
  (= clubs1 (store clubs0 c (club 1 (store ((as const (Array String Bool)) false) who true)))))
(define-fun join ((clubs0 Clubs) (c Int) (who String) (clubs1 Clubs) (ok Bool)) Bool
  (let ((own (select clubs0 c)))
    (and (= ok (and ((_ is club) own) (not (has own who))))
         (= clubs1 (ite ok (store clubs0 c (club (+ (size own) 1) (store (members own) who true))) clubs0)))))
(define-fun leave ((clubs0 Clubs) (c Int) (who String) (clubs1 Clubs) (left Int)) Bool
  (let ((own (select clubs0 c)))
    (and (= left (ite (has own who) (- (size own) 1) (- 1)))
         (= clubs1 (ite (has own who) (store clubs0 c (club left (store (members own) who false))) clubs0)))))
(define-fun dissolve ((clubs0 Clubs) (c Int) (clubs1 Clubs)) Bool (= clubs1 (store clubs0 c missing)))
(define-fun is_member ((clubs0 Clubs) (c Int) (who String) (clubs1 Clubs) (yes Bool)) Bool
  (and (= clubs1 clubs0) (= yes (has (select clubs0 c) who))))
(define-fun charge ((fees0 Fees) (d Due) (who String) (fees1 Fees)) Bool
  (= fees1 (store fees0 d (store (select fees0 d) who (+ (owes fees0 d who) 1)))))
(define-fun fee ((fees0 Fees) (d Due) (who String) (fees1 Fees) (amount Int)) Bool (and (= fees1 fees0) (= amount (owes fees0 d who))))
(define-fun waive_club ((fees0 Fees) (c Int) (fees1 Fees)) Bool
  (forall ((d Due) (w String)) (= (owes fees1 d w) (ite (= (owed_to d) c) 0 (owes fees0 d w)))))
(define-fun waive_member ((fees0 Fees) (who String) (fees1 Fees)) Bool
  (forall ((d Due) (w String)) (= (owes fees1 d w) (ite (= w who) 0 (owes fees0 d w)))))

(define-fun found.wr ((i Int)) Bool true)
(define-fun join.wr ((i Int)) Bool true)
(define-fun leave.wr ((i Int)) Bool true)
(define-fun dissolve.wr ((i Int)) Bool true)
(define-fun is_member.wr ((i Int)) Bool true)
(define-fun charge.wr ((i Int)) Bool true)
(define-fun fee.wr ((i Int)) Bool true)
(define-fun waive_club.wr ((i Int)) Bool true)
(define-fun waive_member.wr ((i Int)) Bool true)
