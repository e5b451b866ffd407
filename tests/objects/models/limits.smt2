; Values at the edges of their types, under names that a header or a macro also has.
(set-info :proust-state "small big lots bits squares levels")
(set-info :proust-methods "apply GET EOF model_ State add set flood")
(set-info :proust-locations "1")
(set-info :proust-types "small int8 big uint64 Lot.price uint16 levels uint8")

(declare-datatype Lot ((unsold) (sold (price Int) (buyer Int))))
(define-sort Lots () (Array Int Lot))
(define-sort Squares () (Array Int Int))
(define-fun initial ((small Int) (big Int) (lots Lots) (bits (_ BitVec 64)) (squares Squares)
                     (levels Squares)) Bool
  (and (= small 0) (= big 0) (= lots ((as const Lots) unsold)) (= bits (_ bv0 64))
       (forall ((k Int)) (= (select squares k) (* k k))) (= levels ((as const Squares) 0))))

(define-fun apply ((small0 Int) (n Int) (small1 Int)) Bool (= small1 (+ small0 n)))
(define-fun GET ((small0 Int) (small1 Int) (n Int)) Bool (and (= small1 small0) (= n small0)))
(define-fun EOF ((big0 Int) (n Int) (big1 Int) (sum Int)) Bool (and (= sum (+ big0 n)) (= big1 sum)))
(define-fun model_ ((lots0 Lots) (k Int) (lot Lot) (lots1 Lots)) Bool (= lots1 (store lots0 k lot)))
(define-fun State ((squares0 Squares) (k Int) (squares1 Squares) (large Bool)) Bool
  (and (= squares1 squares0) (= large (> (select squares0 k) 1))))
(define-fun add ((bits0 (_ BitVec 64)) (x (_ BitVec 64)) (bits1 (_ BitVec 64)) (carry Bool) (signed Bool)) Bool
  (and (= carry (bvuaddo bits0 x)) (= signed (bvsmulo bits0 x)) (= bits1 (bvadd bits0 x))))
(define-fun set ((squares0 Squares) (k Int) (v Int) (squares1 Squares)) Bool (= squares1 (store squares0 k v)))
(define-fun flood ((levels0 Squares) (v Int) (levels1 Squares)) Bool (forall ((k Int)) (= (select levels1 k) v)))

(define-fun apply.up ((i Int)) Bool true)
(define-fun GET.rd ((i Int)) Bool true)
(define-fun EOF.wr ((i Int)) Bool true)
(define-fun model_.wr ((i Int)) Bool true)
(define-fun State.rd ((i Int)) Bool true)
(define-fun add.wr ((i Int)) Bool true)
(define-fun set.wr ((i Int)) Bool true)
(define-fun flood.wr ((i Int)) Bool true)
