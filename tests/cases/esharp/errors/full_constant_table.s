; The constant table has a limit.
;
; $ bcasm case.s

.target esharp

.pool
    .rept 65536
        .const 1
    .endr
.end

.global g: i8
