; A node is tried as an `Add` first, which fails only after its whole subtree has passed. The test
; of 1,000 nodes must not go through a subtree again, even if each node points back to its parent.
;
; $ bcasm --run case.s --max-steps 30000

.target wickit

.type Expr = Add | Mul | Int

.contract Add
    .prop left: Expr
    .prop parent: Expr?
    .prop plus: Bool
.end

.contract Mul
    .prop left: Expr
    .prop parent: Expr?
    .prop times: Bool
.end

.func main()
    .var root, node, child
    new
    dup
    store root
    store node
    load root
    null
    setprop parent
    iconst 1000
again:
    new
    store child
    load node
    load child
    setprop left
    load node
    blconst_true
    setprop times
    load child
    load node
    setprop parent
    load child
    store node
    dec
    dup
    iconst 0
    grt
    gotoif again
    store child

    load node
;=== a whole tree
    iconst 1
;=== a wrong leaf
    const "one"
;===
    setprop left
    load node
    blconst_true
    setprop plus

    const host.println
    load root
    satisfies Expr
    invoke
    return
.end
