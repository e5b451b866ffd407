; Desks in an office. `seat` gives a person the lowest free desk, or -1; no equation says which that is.
(set-info :proust-state "owner")
(set-info :proust-methods "seat leave who")
(define-sort Desks () (Array Int Int))
(define-fun initial ((owner Desks)) Bool (= owner ((as const Desks) 0)))
(define-fun taken-below ((owner Desks) (n Int)) Bool
  (forall ((d Int)) (=> (and (<= 0 d) (< d n)) (distinct (select owner d) 0))))

(define-fun seat ((owner0 Desks) (person Int) (owner1 Desks) (desk Int)) Bool
  (ite (or (= person 0) (taken-below owner0 200))
       (and (= desk (- 1)) (= owner1 owner0))
       (and (<= 0 desk) (< desk 200) (= (select owner0 desk) 0) (taken-below owner0 desk)
            (= owner1 (store owner0 desk person)))))
(define-fun leave ((owner0 Desks) (desk Int) (owner1 Desks)) Bool (= owner1 (store owner0 desk 0)))
(define-fun who ((owner0 Desks) (desk Int) (owner1 Desks) (person Int)) Bool
  (and (= owner1 owner0) (= person (select owner0 desk))))
