# A room with a limited number of seats, and the badges of those inside.
name: turnstile
preamble: |
  (declare-sort Badge 0)
state:
  - name: inside
    type: (Set Badge)
  - name: free
    type: Int
states_equal:
  definition: (and (= inside_1 inside_2) (= free_1 free_2))
precondition:
  definition: (>= free 0)
methods:
  - name: enter
    args:
      - {name: b, type: Badge}
    return: []
    requires: (and (> free 0) (not (member b inside)))
    ensures: (and (= inside_new (insert $1 inside)) (= free_new (- free 1)))
    terms:
      Int: [free, (- free 1), (* 2 free)]
      Badge: [$1]
  - name: leave
    args:
      - {name: b, type: Badge}
    return: []
    requires: (set.member b inside)
    ensures: |
      (and (= inside_new (set.minus inside (set.singleton b)))
           (= free_new (+ free 1)))
  - name: seen
    args:
      - {name: b, type: Badge}
    return:
      - {name: y, type: Bool}
    requires: true
    ensures: (and (= inside_new inside) (= free_new free) (= y (member b inside)))
predicates:
  - name: member
    type: [Badge, (Set Badge)]
