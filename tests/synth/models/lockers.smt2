; Guests with 128-bit passes hold lockers. Leaving frees a locker that only the state names.
(declare-datatype Holding ((nothing) (locker (number Int))))
(define-sort Pass () (_ BitVec 128))
(define-sort Held () (Array Pass Holding))
(define-sort Taken () (Array Int Bool))
(define-fun initial ((held Held) (taken Taken)) Bool
  (and (= held ((as const Held) nothing)) (= taken ((as const Taken) false))))
(define-fun rent ((held0 Held) (taken0 Taken) (pass Pass) (n Int) (held1 Held) (taken1 Taken) (ok Bool)) Bool
  (and (= ok (and (= (select held0 pass) nothing) (not (select taken0 n))))
       (= held1 (ite ok (store held0 pass (locker n)) held0)) (= taken1 (ite ok (store taken0 n true) taken0))))
(define-fun leave ((held0 Held) (taken0 Taken) (pass Pass) (held1 Held) (taken1 Taken)) Bool
  (and (= held1 (store held0 pass nothing))
       (= taken1 (ite (= (select held0 pass) nothing) taken0 (store taken0 (number (select held0 pass)) false)))))
(define-fun busy ((held0 Held) (taken0 Taken) (n Int) (held1 Held) (taken1 Taken) (r Bool)) Bool
  (and (= held1 held0) (= taken1 taken0) (= r (select taken0 n))))
