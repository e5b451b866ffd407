; For the count of cache-line transfers: cells with string keys, string values and large values, and a total.
(set-info :proust-state "names rows sales takings")
(set-info :proust-methods "rename name write row sell revenue")
(set-info :proust-locations "1024")

(declare-const M Int)
(declare-datatype Row ((fields (a Int) (b Int) (c Int) (d Int) (e Int) (f Int) (g Int) (h Int))))
(define-sort Names () (Array String String))
(define-sort Rows () (Array Int Row))
(define-sort Sales () (Array Int Int))

(define-fun initial ((names Names) (rows Rows) (sales Sales) (takings Int)) Bool
  (and (= names ((as const (Array String String)) ""))
       (= rows ((as const (Array Int Row)) (fields 0 0 0 0 0 0 0 0)))
       (= sales ((as const (Array Int Int)) 0))
       (= takings 0)))

(define-fun rename ((names0 Names) (key String) (text String) (names1 Names)) Bool
  (= names1 (store names0 key text)))
(define-fun name ((names0 Names) (key String) (names1 Names) (result String)) Bool
  (and (= names1 names0) (= result (select names0 key))))
(define-fun write ((rows0 Rows) (key Int) (n Int) (rows1 Rows)) Bool
  (= rows1 (store rows0 key (fields n n n n n n n n))))
(define-fun row ((rows0 Rows) (key Int) (rows1 Rows) (result Row)) Bool
  (and (= rows1 rows0) (= result (select rows0 key))))
(define-fun sell ((sales0 Sales) (takings0 Int) (item Int) (price Int) (sales1 Sales) (takings1 Int)) Bool
  (and (= sales1 (store sales0 item (+ (select sales0 item) 1))) (= takings1 (+ takings0 price))))
(define-fun revenue ((takings0 Int) (takings1 Int) (result Int)) Bool
  (and (= takings1 takings0) (= result takings0)))
