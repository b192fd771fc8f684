; Too many constants name the table, the limit and the inputs.
;
; $ bcasm half.s -o a.esbin
; $ cp a.esbin b.esbin
; $ bcasm a.esbin b.esbin -o full.esbin
; $ bcasm a.esbin b.esbin c.s -o over.esbin

;--- half.s
.target esharp

.pool
    .rept 32768
        .const 0
    .endr
.end

;--- c.s
.target esharp

.pool
    .const 0
.end
