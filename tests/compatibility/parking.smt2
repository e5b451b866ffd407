; A car park whose table asks for a constant, a field and defined functions. Every call that changes anything
; writes location 0, so the other rows only have to be computed rightly.
(set-info :proust-state "parked paid")
(set-info :proust-methods "enter leave is_behind next_bay")
(set-info :proust-locations "8")
(declare-const bays Int)
(declare-datatype Place ((away) (at (bay Int))))
(define-sort Parked () (Array Int Place))
(define-sort Paid () (Array Int Int))
(define-fun initial ((parked Parked) (paid Paid)) Bool
  (and (= parked ((as const Parked) away)) (= paid ((as const Paid) 0))))
(define-fun owes ((paid Paid) (car Int)) Bool (< (select paid (+ car 1)) 0))
(define-fun successor ((paid Paid) (car Int)) Int (select paid (+ car 2)))
(define-fun enter ((parked0 Parked) (paid0 Paid) (car Int) (n Int) (parked1 Parked) (paid1 Paid)) Bool
  (and (= parked1 (ite (< n bays) (store parked0 car (at n)) parked0)) (= paid1 paid0)))
(define-fun leave ((parked0 Parked) (paid0 Paid) (car Int) (parked1 Parked) (paid1 Paid)) Bool
  (and (= parked1 (store parked0 car away)) (= paid1 paid0)))
(define-fun is_behind ((parked0 Parked) (paid0 Paid) (car Int) (parked1 Parked) (paid1 Paid) (r Bool)) Bool
  (and (= parked1 parked0) (= paid1 paid0) (= r (owes paid0 car))))
(define-fun next_bay ((parked0 Parked) (paid0 Paid) (car Int) (parked1 Parked) (paid1 Paid) (r Int)) Bool
  (and (= parked1 parked0) (= paid1 paid0) (= r (successor paid0 car))))

(define-fun enter.wr ((i Int) (n Int)) Bool (and (< n bays) (= i 0)))
(define-fun leave.wr ((i Int) (parked Parked) (car Int)) Bool
  (or (= i 0)
      (and ((_ is at) (select parked car)) (< (bay (select parked car)) bays) (= i (bay (select parked car))))))
(define-fun is_behind.rd ((i Int) (paid Paid) (car Int)) Bool (and (owes paid car) (= i 1)))
(define-fun next_bay.rd ((i Int) (paid Paid) (car Int)) Bool (= i (successor paid car)))
