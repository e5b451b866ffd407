; Cells by the name of a column and a line.
(define-sort Cells () (Array String (Array Int Int)))
(define-fun fill ((cells0 Cells) (column String) (line Int) (v Int) (cells1 Cells)) Bool
  (= cells1 (store cells0 column (store (select cells0 column) line v))))
(define-fun show ((cells0 Cells) (column String) (line Int) (cells1 Cells) (r Int)) Bool
  (and (= cells1 cells0) (= r (select (select cells0 column) line))))
