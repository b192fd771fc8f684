.target wickit

.namespace maths
    .func divide(left: Int, right: Int) -> Int
        load left
        load right
        div
        vreturn
    .end
.end
