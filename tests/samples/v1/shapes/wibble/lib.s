.target wibble word_size=32

.global calls
.const title, "quotients\n"

.func divide stack=9
    .arg left, right
    ldg calls
    ld 1
    binary add
    stg calls
    ldl left
    ldl right
    binary div
    retn 1
.end
