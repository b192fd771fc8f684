; A function whose declaration and call hold its name in constants of two types comes back.
;
; $ bcasm case.s && bcasm dis case.esbin
; $ bcasm dis --tidy case.esbin

.target esharp

.declare #declared()

.func caller()
    call #called
    ret
.end

.pool
    .const declared, "f": [u8]
    .const called, "f"
.end
