; A name is printed so that it parses.
;
; $ bcasm case.s
; $ bcasm dis case.esbin

.target esharp

.class `a b`
.end

.func `a b`()
    call `a b`
    ret
.end

.class `x;y`
.end

.func `x;y`()
    call `x;y`
    ret
.end

.class `r1`
.end

.func `r1`()
    call `r1`
    ret
.end

.class `add`
.end

.func `add`()
    call `add`
    ret
.end

.class `é`
.end

.func `é`()
    call `é`
    ret
.end

.class `nan`
.end

.func `nan`()
    call `nan`
    ret
.end

.class `\``
.end

.func `\``()
    call `\``
    ret
.end
