; A sorted log with a two-variable invariant, whose footprint is looked up in the state.
; expect: sound sound
(set-info :proust-locations "2")
(define-sort Log () (Array Int Int))
(define-fun invariant ((log Log) (n Int)) Bool
  (and (>= n 0) (forall ((p Int) (q Int)) (=> (and (<= 0 p) (<= p q) (< q n)) (<= (select log p) (select log q))))))
(define-fun initial ((n Int)) Bool (= n 0))
(define-fun fits ((log Log) (n Int) (t Int)) Bool (or (= n 0) (>= t (select log (- n 1)))))
(define-fun record ((log0 Log) (n0 Int) (t Int) (log1 Log) (n1 Int) (ok Bool)) Bool
  (and (= ok (fits log0 n0 t))
       (ite ok (and (= log1 (store log0 n0 t)) (= n1 (+ n0 1))) (and (= log1 log0) (= n1 n0)))))
(define-fun at ((log0 Log) (n0 Int) (p Int) (log1 Log) (n1 Int) (t Int)) Bool
  (and (= log1 log0) (= n1 n0) (= t (ite (and (<= 0 p) (< p n0)) (select log0 p) (- 1)))))

(define-fun record.wr ((i Int) (log Log) (n Int) (t Int)) Bool (fits log n t))
(define-fun record.rd ((i Int)) Bool (= i 0))
(define-fun at.rd ((i Int)) Bool (= i 1))
