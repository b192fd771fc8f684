; A file that does not verify keeps its overrides, since a raw index may depend on them.
;
; $ bcasm --no-verify case.s && bcasm dis --tidy case.esbin

.target esharp

.func main()
    ldc #9
    ret
.end

.pool
    .const "unused"
.end
