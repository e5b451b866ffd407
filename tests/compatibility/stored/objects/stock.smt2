; A stockroom. `shelf` says how many of each item there are.
(set-info :proust-state "shelf")
(set-info :proust-methods "restock take available")
(set-info :proust-locations "64")

(define-sort Shelf () (Array Int Int))
(define-fun initial ((shelf Shelf)) Bool (= shelf ((as const (Array Int Int)) 0)))
(define-fun plus ((shelf Shelf) (item Int) (amount Int)) Shelf
  (store shelf item (+ (select shelf item) amount)))

(define-fun restock ((shelf0 Shelf) (item Int) (shelf1 Shelf)) Bool
  (= shelf1 (plus shelf0 item 1)))
(define-fun take ((shelf0 Shelf) (item Int) (shelf1 Shelf) (ok Bool)) Bool
  (and (= ok (> (select shelf0 item) 0))
       (= shelf1 (ite ok (plus shelf0 item (- 1)) shelf0))))
(define-fun available ((shelf0 Shelf) (item Int) (shelf1 Shelf) (count Int)) Bool
  (and (= shelf1 shelf0) (= count (select shelf0 item))))

(define-fun restock.undo ((shelf0 Shelf) (item Int) (shelf1 Shelf)) Bool
  (= shelf1 (plus shelf0 item (- 1))))
(define-fun take.undo ((shelf0 Shelf) (item Int) (ok Bool) (shelf1 Shelf)) Bool
  (= shelf1 (ite ok (plus shelf0 item 1) shelf0)))
