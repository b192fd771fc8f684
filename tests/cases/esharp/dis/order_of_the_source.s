; The order of the source changes no byte, and needs no override.
;
; $ bcasm forwards.s
; $ bcasm backwards.s
; $ cmp forwards.esbin backwards.esbin
; $ bcasm dis backwards.esbin

;--- forwards.s
.target esharp

.global g: [B]
.const unused, 9

.func main
    ldc greeting
    call A#m
    ret
.end

.const greeting, "hi"

.class A parent=B
    .func A#m([i8])
        ret
    .end
    .field x: u8
.end

;--- backwards.s
.target esharp

.class A parent=B
    .func A#m([i8])
        ret
    .end
    .field x: u8
.end

.func main
    ldc greeting
    call A#m
    ret
.end

.const greeting, "hi"
.global g: [B]
.const unused, 9
