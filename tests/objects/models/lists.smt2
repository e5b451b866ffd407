; Sequences as a component, in an array, in an option, as arguments and as results.
(set-info :proust-state "line logs")
(set-info :proust-methods "push push_front pop pop_back update remove rotate find append close move read forget")
(set-info :proust-locations "1")
(set-info :proust-types "line int16")

(define-sort Items () (Seq Int))
(declare-datatype Log ((closed) (open (entries Items))))
(define-sort Logs () (Array Int Log))
(define-fun nothing () Items (as seq.empty Items))
(define-fun part ((s Items) (from Int)) Items (seq.extract s from (seq.len s)))
(define-fun held ((log Log)) Items (ite ((_ is open) log) (entries log) nothing))
(define-fun initial ((line Items) (logs Logs)) Bool (and (= line (seq.unit 7)) (= logs ((as const Logs) closed))))

(define-fun push ((line0 Items) (v Int) (line1 Items)) Bool (= line1 (seq.++ line0 (seq.unit v))))
(define-fun push_front ((line0 Items) (v Int) (line1 Items)) Bool (= line1 (ite (< v 0) line0 (seq.++ (seq.unit v) line0))))
(define-fun pop ((line0 Items) (line1 Items) (v Int)) Bool
  (and (= v (ite (> (seq.len line0) 0) (seq.nth line0 0) 0)) (= line1 (part line0 1))))
(define-fun pop_back ((line0 Items) (line1 Items) (size Int)) Bool
  (and (= size (seq.len line0)) (= line1 (seq.extract line0 0 (- size 1)))))
(define-fun update ((line0 Items) (at Int) (v Int) (line1 Items)) Bool (= line1 (seq.update line0 at (seq.unit v))))
(define-fun remove ((line0 Items) (at Int) (line1 Items) (all Items)) Bool
  (and (= all line0) (= line1 (seq.++ (seq.extract line0 0 at) (part line0 (+ at 1))))))
(define-fun rotate ((line0 Items) (line1 Items)) Bool (= line1 (seq.++ (part line0 1) (seq.extract line0 0 1))))
(define-fun find ((line0 Items) (v Int) (line1 Items) (at Int)) Bool (and (= line1 line0) (= at (seq.indexof line0 (seq.unit v)))))
(define-fun append ((logs0 Logs) (k Int) (more Items) (logs1 Logs)) Bool
  (= logs1 (store logs0 k (open (seq.++ (held (select logs0 k)) more)))))
(define-fun close ((logs0 Logs) (k Int) (logs1 Logs)) Bool (= logs1 (store logs0 k closed)))
(define-fun move ((logs0 Logs) (from Int) (to Int) (logs1 Logs)) Bool
  (let ((taken (store logs0 from (open (part (held (select logs0 from)) 1)))))
    (= logs1 (store taken to (open (seq.++ (held (select taken to)) (seq.extract (held (select logs0 from)) 0 1)))))))
(define-fun read ((logs0 Logs) (k Int) (logs1 Logs) (log Log)) Bool (and (= logs1 logs0) (= log (select logs0 k))))
(define-fun forget ((logs0 Logs) (k Int) (logs1 Logs)) Bool (= logs1 (ite (= k 1) ((as const Logs) closed) logs0)))

(define-fun push.wr ((i Int)) Bool true)
(define-fun push_front.wr ((i Int)) Bool true)
(define-fun pop.wr ((i Int)) Bool true)
(define-fun pop_back.wr ((i Int)) Bool true)
(define-fun update.wr ((i Int)) Bool true)
(define-fun remove.wr ((i Int)) Bool true)
(define-fun rotate.wr ((i Int)) Bool true)
(define-fun find.wr ((i Int)) Bool true)
(define-fun append.wr ((i Int)) Bool true)
(define-fun close.wr ((i Int)) Bool true)
(define-fun move.wr ((i Int)) Bool true)
(define-fun read.wr ((i Int)) Bool true)
(define-fun forget.wr ((i Int)) Bool true)
