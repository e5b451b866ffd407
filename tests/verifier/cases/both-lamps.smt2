; The declared sort has exactly two elements, so two stores can turn one constant array into another.
; expect: unsound unsound
; shows: size of Lamp = 2
; shows: no serial order explains it
(set-info :proust-locations "1")
(declare-sort Lamp 0)
(declare-const left Lamp)
(declare-const right Lamp)
(assert (and (distinct left right) (forall ((l Lamp)) (or (= l left) (= l right)))))
(define-sort Lamps () (Array Lamp Bool))
(define-fun light ((lit0 Lamps) (l Lamp) (lit1 Lamps)) Bool (= lit1 (store lit0 l true)))
(define-fun bright ((lit0 Lamps) (lit1 Lamps) (r Bool)) Bool
  (and (= lit1 lit0)
       (= r (= (store (store ((as const Lamps) false) left (select lit0 left)) right (select lit0 right))
               ((as const Lamps) true)))))
(define-fun light.up ((i Int)) Bool (= i 0))
