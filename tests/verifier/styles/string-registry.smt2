; Text under string keys, striped by the key's length.
; expect: sound sound
(set-info :proust-locations "4")
(declare-const M Int)
(define-sort Texts () (Array String String))
(define-fun append ((t0 Texts) (name String) (more String) (t1 Texts)) Bool
  (= t1 (store t0 name (str.++ (select t0 name) more))))
(define-fun length ((t0 Texts) (name String) (t1 Texts) (n Int)) Bool
  (and (= t1 t0) (= n (str.len (select t0 name)))))
(define-fun erase ((t0 Texts) (name String) (t1 Texts)) Bool (= t1 (store t0 name "")))

(define-fun append.wr ((i Int) (name String) (more String)) Bool
  (and (distinct more "") (= i (mod (str.len name) M))))
(define-fun length.rd ((i Int) (name String)) Bool (= i (mod (str.len name) M)))
(define-fun erase.up ((i Int) (name String)) Bool (= i (mod (str.len name) M)))
