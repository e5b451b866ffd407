; A stack as a recursive datatype, with match and a parametric option.
; expect: sound sound
(set-info :proust-locations "1")
(declare-datatypes ((Items 0)) (((nil) (cons (top Int) (rest Items)))))
(declare-datatypes ((Option 1)) ((par (T) ((none) (some (the T))))))
(define-fun peeked ((s Items)) (Option Int) (match s ((nil (as none (Option Int))) ((cons x r) (some x)))))
(define-fun push! ((s0 Items) (x Int) (s1 Items)) Bool (= s1 (cons x s0)))
(define-fun pop! ((s0 Items) (s1 Items) (got (Option Int))) Bool
  (and (= got (peeked s0)) (match s0 ((nil (= s1 nil)) ((cons x r) (= s0 (cons x s1)))))))
(define-fun peek ((s0 Items) (s1 Items) (got (Option Int))) Bool (and (= s1 s0) (= got (peeked s0))))
(define-fun push!.undo ((s0 Items) (s1 Items)) Bool (= s1 (rest s0)))

(define-fun push!.wr ((i Int)) Bool true)
(define-fun pop!.wr ((i Int) (s Items)) Bool ((_ is cons) s))
(define-fun pop!.rd ((i Int)) Bool true)
(define-fun peek.rd ((i Int)) Bool true)
