; Relations that are no plain equations, under names that C++ or the generated code already uses.
(set-info :proust-state "op Model owner road")
(set-info :proust-methods "delete |*/ #error| model cube pave")
(set-info :proust-locations "4")

(declare-const |tx| Int)
(assert (> |tx| 0))
(declare-datatype Sequential ((View) (Engine (rows Int)) (|no "way"| (class (_ BitVec 4)))))
(define-sort Grid () (Array Int (Array Int Int)))

(define-fun initial ((op Int) (Model String) (owner (Array Int Int)) (road Grid)) Bool
  (and (= op tx) (= Model "*/ ??/ ""\u{a}") (forall ((k Int)) (= (select owner k) k))
       (forall ((v Int) (u Int)) (= (select (select road u) v) (- u (* 2 v))))))

; By cases, and with no equation for the result.
(define-fun delete ((op0 Int) (view Int) (op1 Int) (this Bool)) Bool
  (or (and this (<= view op0) (= op1 (- op0 view))) (and (not this) (> view op0) (= op1 op0))))
; By a frame condition.
(define-fun |*/ #error| ((owner0 (Array Int Int)) (k Int) (v Int) (owner1 (Array Int Int)) (old Int)) Bool
  (and (= old (select owner0 k)) (= (select owner1 k) v)
       (forall ((j Int)) (=> (distinct j k) (= (select owner1 j) (select owner0 j))))))
(define-fun pave ((road0 Grid) (u Int) (v Int) (x Int) (road1 Grid) (old Int)) Bool
  (and (= old (select (select road0 u) v)) (= road1 (store road0 u (store (select road0 u) v x)))))
(define-fun model ((Model0 String) (engine Sequential) (Model1 String) (text String) (same Sequential)) Bool
  (and (= Model1 Model0) (= text Model0) (= same engine)))
; The branch that is not taken would outgrow 128 bits.
(define-fun cube ((op0 Int) (x Int) (op1 Int) (y Int)) Bool
  (let ((all (* x x x))) (and (= op1 op0) (= y (ite (or (< x 0) (> x 18446744073709551614)) 0 (ite (< all 100) all (div all x)))))))

(define-fun pave.wr ((i Int)) Bool (= i 0))
(define-fun delete.wr ((i Int)) Bool (<= 0 i 1))
(define-fun |*/ #error.wr| ((i Int) (k Int)) Bool (= i (+ 2 (mod k 2))))
