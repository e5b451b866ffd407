; Names that are keywords, macros, each other's twins in C++, or ways out of a comment or a string.
(set-info :proust-locations "4")
(define-sort Cells () (Array Int Int))
(define-fun delete ((|a b0| Cells) (errno Int) (|a b1| Cells) (r Int)) Bool
  (and (= r (select |a b0| errno)) (= |a b1| (store |a b0| errno 0))))
(define-fun remove-min ((|a b0| Cells) (s Int) (|a b1| Cells) (r Bool)) Bool
  (and (= r (> (select |a b0| s) 0)) (= |a b1| (ite r (store |a b0| s 0) |a b0|))))
(define-fun remove_min ((|a b0| Cells) (mod Int) (i Int) (|a b1| Cells)) Bool (= |a b1| (store |a b0| mod i)))
(define-fun |*/ " ??/
#error escaped| ((|a b0| Cells) (|1 é| Int) (|a b1| Cells) (r Int)) Bool (and (= r (select |a b0| |1 é|)) (= |a b1| |a b0|)))
(define-fun NULL ((|a b0| Cells) (__x Int) (|a b1| Cells) (r Int)) Bool (and (= r (select |a b0| __x)) (= |a b1| |a b0|)))
