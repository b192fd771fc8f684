.macro say text
    ldstr r0, text
    println_string r0
.endm

.macro checked_div left, right
    .loc "division.src", 12, 5
    div left, left, right
.endm
