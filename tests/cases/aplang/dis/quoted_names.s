; A name is printed so that it parses.
;
; $ bcasm case.s
; $ bcasm dis case.apvm

.target aplang

.method `a b`()
.end

.method `a b`(i32)
    call `a b`()
.end

.method `x;y`()
.end

.method `x;y`(i32)
    call `x;y`()
.end

.method `r1`()
.end

.method `r1`(i32)
    call `r1`()
.end

.method `add`()
.end

.method `add`(i32)
    call `add`()
.end

.method `é`()
.end

.method `é`(i32)
    call `é`()
.end

.method `nan`()
.end

.method `nan`(i32)
    call `nan`()
.end

.method `\``()
.end

.method `\``(i32)
    call `\``()
.end
