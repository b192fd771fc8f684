; Of 20,000 cycles with a string each, garbage is collected and live objects are not.
;
; $ bcasm --run case.s --max-memory 20000

.target aplang

.global list: Node

.class Node
    .field next: Node
    .init own: Node
        load this
    .end
    .init text: String
        const "ab"
        const 50
        call String.repeat(i32)
    .end
.end

.method main()
    new Node
    const 20000
again:
    new Node
    store r0
;=== garbage
;=== kept in a list
; $ bcasm --run case.s
    load r0
    get list
    put Node.next
    put list, r0
;===
    const 1
    sub i32
    dup
    ifgt again
    pop
    get Node.own
    get Node.text
    call String.length
    call print(i64)
.end
