; The relocations of `.layout`, which holds only for a file that is linked alone.
.target wacc
.noplaceholder

.class First
    .field x
    .method fail, fail
.end

.class Second
    .field y width=1
    .field z
    .method start, main
    .method fail, fail
.end

.string whole, "layout"
.string empty, ""
.string spare, "spare"

.func fail
    const r0, 0
    div r0, r0, r0
    ret r0
.end

.func main
    ldstr r0, whole
    println_string r0
    call r0, fail
    ret r0
.end

.layout
    .place string, whole
    .place vtable, Second
    .byte 1, 2, 3
    .place strings
    .place code, main
    .place fields, Second
    .place classes
    .byte 9, 0, 0, 0, 0
    .place string, empty overlap=1
    .place functions
.end
