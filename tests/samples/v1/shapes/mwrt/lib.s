.target mwrt word_size=64

.global calls

.func divide stack=9 align=8
    .arg left, right
    ldl left
    ldl right
    binary div
    retn 1
.end
