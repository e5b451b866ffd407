; The two ends of a sequence commute unless it is empty.
; expect: sound unsound
(set-info :proust-locations "2")
(define-sort Q () (Seq Int))
(define-fun push ((q0 Q) (x Int) (q1 Q)) Bool (= q1 (seq.++ q0 (seq.unit x))))
(define-fun pop ((q0 Q) (q1 Q) (x Int)) Bool
  (and (= q1 (seq.extract q0 1 (seq.len q0))) (= x (ite (> (seq.len q0) 0) (seq.nth q0 0) 0))))
(define-fun push.wr ((i Int) (q Q)) Bool (or (= i 0) (= (seq.len q) 0)))
(define-fun pop.wr ((i Int) (q Q)) Bool (or (= i 1) (= (seq.len q) 0)))
