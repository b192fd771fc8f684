; A declaration stays, once, until it is defined.
;
; $ bcasm declares.s declares.s -o open.esbin
; $ bcasm dis open.esbin
; $ bcasm open.esbin defines.s -o closed.esbin
; $ bcasm dis closed.esbin

;--- declares.s
.target esharp

.declare f(A) -> u8

;--- defines.s
.target esharp

.class A
    .func f(A) -> u8
        ldc 1: u8
        vret u8
    .end
.end
