; A call changes infinitely many keys, so no counterexample can list them.
; expect: unsound unsound
; shows: paint against paint breaks the same-state clause
; shows: ..: 1}
; shows: With eager updates
(set-info :proust-locations "1")
(define-sort Line () (Array Int Int))
(define-fun paint ((line0 Line) (from Int) (colour Int) (line1 Line)) Bool
  (forall ((x Int)) (= (select line1 x) (ite (< x from) (select line0 x) colour))))
(define-fun paint.up ((i Int)) Bool (= i 0))
