; A function may have 65,535 bytes, which a file of 65,569 holds, and no more.
;
; $ bcasm case.s -D ROWS=13106
; $ wc -c < case.opp
; $ bcasm case.s -D ROWS=13107

.target wickit

.init
    .rept ROWS
        .byte 0, 0, 0, 0, 0
    .endr
    .byte 0, 0, 0, 0
    return
.end
