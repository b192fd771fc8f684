; A list of objects that each have a string of one byte.

.target aplang

.global list: Node

.class Node
    .field next: Node
    .init text: String
        const "a"
        const 1
        call String.repeat(i32)
    .end
.end

.method main()
again:
    new Node
    store r0
    load r0
    get list
    put Node.next
    put list, r0
    jump again
.end
