# `audit` forgets to say what becomes of `fee`, so it is not well defined.
name: ledger
state:
  - {name: owed, type: (Array Int Int)}
  - {name: fee, type: Int}
states_equal:
  definition: (and (= owed_1 owed_2) (= fee_1 fee_2))
methods:
  - name: assign
    args: [{name: who, type: Int}, {name: sum, type: Int}]
    return: []
    requires: true
    ensures: (and (= owed_new (store owed who sum)) (= fee_new fee))
  - name: charge
    args: [{name: who, type: Int}]
    return: []
    requires: true
    ensures: |
      (let ((owed_1 (store owed who (+ (select owed who) fee))))
        (and (= owed_new owed_1) (= fee_new fee)))
  - name: audit
    args: [{name: who, type: Int}]
    return: [{name: sum, type: Int}]
    requires: true
    ensures: (and (= owed_new owed) (= sum (select owed who)))
