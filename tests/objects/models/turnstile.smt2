; A pass that finds no ticket changes nothing, though its row modifies a location.
(set-info :proust-state "tickets")
(set-info :proust-methods "issue pass")
(set-info :proust-locations "1")

(define-fun initial ((tickets Int)) Bool (= tickets 0))
(define-fun issue ((tickets0 Int) (tickets1 Int)) Bool (= tickets1 (+ tickets0 1)))
(define-fun pass ((tickets0 Int) (tickets1 Int) (ok Bool)) Bool
  (and (= ok (> tickets0 0)) (= tickets1 (ite ok (- tickets0 1) tickets0))))

(define-fun issue.up ((i Int)) Bool true)
(define-fun pass.wr ((i Int)) Bool true)
