; Whole arrays and inner ones are cleared, filled, copied, compared and searched.
(set-info :proust-state "grid tags")
(set-info :proust-methods "put get wipe fill fill_row expire copy_row paint erase_range halve tag is_blank same_rows all_below least_tag new_tag next_tag")
(set-info :proust-locations "1")

(declare-datatype Found ((nothing) (found (key Int))))
(define-sort Row () (Array Int Int))
(define-sort Grid () (Array Int Row))
(define-sort Tags () (Array Int Bool))
(define-fun at ((grid Grid) (r Int) (c Int)) Int (select (select grid r) c))
(define-fun none () Tags ((as const Tags) false))
(define-fun initial ((grid Grid) (tags Tags)) Bool (and (= grid ((as const Grid) ((as const Row) 0))) (= tags none)))
(define-fun invariant ((tags Tags)) Bool (forall ((t Int)) (=> (select tags t) (<= 0 t))))

(define-fun put ((grid0 Grid) (r Int) (c Int) (v Int) (grid1 Grid)) Bool (= grid1 (store grid0 r (store (select grid0 r) c v))))
(define-fun get ((grid0 Grid) (r Int) (c Int) (grid1 Grid) (v Int)) Bool (and (= grid1 grid0) (= v (at grid0 r c))))
(define-fun wipe ((tags0 Tags) (keep Int) (tags1 Tags)) Bool (= tags1 (store none keep (select tags0 keep))))
(define-fun fill ((grid0 Grid) (v Int) (r Int) (grid1 Grid)) Bool
  (= grid1 (ite (< v r) (store ((as const Grid) ((as const Row) v)) r (store ((as const Row) 1) v r)) grid0)))
(define-fun fill_row ((grid0 Grid) (r Int) (v Int) (grid1 Grid)) Bool (= grid1 (store grid0 r ((as const Row) v))))
(define-fun expire ((tags0 Tags) (below Int) (tags1 Tags)) Bool
  (forall ((t Int)) (= (select tags1 t) (and (select tags0 t) (>= t below)))))
(define-fun copy_row ((grid0 Grid) (from Int) (to Int) (grid1 Grid)) Bool (= grid1 (store grid0 to (select grid0 from))))
(define-fun paint ((grid0 Grid) (r Int) (from Int) (grid1 Grid)) Bool
  (forall ((i Int) (j Int)) (= (at grid1 i j) (ite (and (= i r) (<= from j (+ from 2))) (+ (at grid0 i j) 1) (at grid0 i j)))))
(define-fun erase_range ((tags0 Tags) (from Int) (to Int) (tags1 Tags)) Bool
  (forall ((t Int)) (= (select tags1 t) (ite (<= from t to) false (select tags0 t)))))
(define-fun halve ((grid0 Grid) (r Int) (grid1 Grid)) Bool
  (forall ((i Int) (j Int)) (= (at grid1 i j) (ite (= i r) (div (at grid0 i j) 2) (at grid0 i j)))))
(define-fun tag ((tags0 Tags) (t Int) (tags1 Tags)) Bool (= tags1 (ite (<= 0 t) (store tags0 t true) tags0)))
(define-fun is_blank ((tags0 Tags) (tags1 Tags) (blank Bool)) Bool (and (= tags1 tags0) (= blank (= tags0 none))))
(define-fun same_rows ((grid0 Grid) (a Int) (b Int) (grid1 Grid) (same Bool)) Bool
  (and (= grid1 grid0) (= same (= (select grid0 a) (select grid0 b)))))
(define-fun all_below ((grid0 Grid) (r Int) (limit Int) (grid1 Grid) (below Bool)) Bool
  (and (= grid1 grid0) (= below (forall ((j Int)) (< (at grid0 r j) limit)))))
(define-fun least_tag ((tags0 Tags) (tags1 Tags) (least Int)) Bool
  (and (= tags1 tags0)
       (ite (or (select tags0 0) (select tags0 1) (select tags0 2))
            (and (<= 0 least 2) (select tags0 least) (forall ((t Int)) (=> (< t least) (not (select tags0 t)))))
            (= least (- 1)))))
(define-fun all ((tags Tags) (from Int) (to Int) (tagged Bool)) Bool
  (forall ((t Int)) (=> (and (<= from t) (< t to)) (= (select tags t) tagged))))
(define-fun new_tag ((tags0 Tags) (tags1 Tags) (t Int)) Bool
  (and (<= 0 t) (not (select tags0 t)) (all tags0 0 t true) (= tags1 (store tags0 t true))))
(define-fun next_tag ((tags0 Tags) (from Int) (tags1 Tags) (next Found)) Bool
  (and (= tags1 tags0)
       (ite (= next nothing)
            (forall ((t Int)) (=> (<= from t) (not (select tags0 t))))
            (and (<= from (key next)) (select tags0 (key next)) (all tags0 from (key next) false)))))

(define-fun new_tag.wr ((i Int)) Bool true)
(define-fun next_tag.wr ((i Int)) Bool true)
(define-fun put.wr ((i Int)) Bool true)
(define-fun get.wr ((i Int)) Bool true)
(define-fun wipe.wr ((i Int)) Bool true)
(define-fun fill.wr ((i Int)) Bool true)
(define-fun fill_row.wr ((i Int)) Bool true)
(define-fun expire.wr ((i Int)) Bool true)
(define-fun copy_row.wr ((i Int)) Bool true)
(define-fun paint.wr ((i Int)) Bool true)
(define-fun erase_range.wr ((i Int)) Bool true)
(define-fun halve.wr ((i Int)) Bool true)
(define-fun tag.wr ((i Int)) Bool true)
(define-fun is_blank.wr ((i Int)) Bool true)
(define-fun same_rows.wr ((i Int)) Bool true)
(define-fun all_below.wr ((i Int)) Bool true)
(define-fun least_tag.wr ((i Int)) Bool true)
