; Every kind of sort that a wrapper has a type for, under names that C++ or the generated code already uses.
(set-info :proust-state "result lit")
(set-info :proust-methods "delete echo")
(set-info :proust-locations "4")

(declare-const capacity Int)
(assert (> capacity 0))
(declare-sort Base 0)
(declare-datatype Colour ((red) (|no "colour"|)))
(declare-datatype Maybe ((nothing) (just (it Base))))
(declare-datatype Point ((point (x Int) (class Colour))))
(declare-datatype Shape ((empty) (dot (at Point)) (line (from Point) (to Point))))
(declare-datatype Chain ((end) (link (head Int) (rest Chain))))

(define-fun initial ((result Int) (lit (Array Colour Bool))) Bool
  (and (= result 0) (= lit ((as const (Array Colour Bool)) false))))

(define-fun delete ((result0 Int) (lit0 (Array Colour Bool)) (seen Colour)
                    (result1 Int) (lit1 (Array Colour Bool)) (fits Bool)) Bool
  (and (= fits (< result0 capacity)) (= result1 (ite fits (+ result0 1) result0)) (= lit1 (store lit0 seen true))))

(define-fun echo ((result0 Int) (lit0 (Array Colour Bool))
                  (tx Maybe) (look Shape) (|a*/b| Chain) (bits (_ BitVec 8)) (words String) (bag (Array Int Int))
                  (result1 Int) (lit1 (Array Colour Bool))
                  (a Maybe) (b Shape) (c Chain) (d (_ BitVec 8)) (e String) (f (Array Int Int))
                  (g (Array Colour Bool))) Bool
  (and (= result1 result0) (= lit1 lit0)
       (= a tx) (= b look) (= c |a*/b|) (= d bits) (= e words) (= f bag) (= g lit0)))

(define-fun delete.wr ((i Int) (result Int)) Bool (= i 0))
(define-fun echo.rd ((i Int) (tx Maybe)) Bool (or (= i 0) (and (= i 1) ((_ is just) tx))))
