; A declaration in any input leaves a call open. Neither `.import` nor `--partial` does.
;
; $ bcasm declares.s case.s -o open.esbin && bcasm dis open.esbin
; $ bcasm --partial declares.s case.s -o partial.esbin && cmp open.esbin partial.esbin
; $ bcasm case.s
; $ bcasm --partial case.s
; $ bcasm imports.s

.target esharp

.func g()
    call far
    ret
.end

;--- declares.s
.target esharp

.declare far()

;--- imports.s
.include "case.s"
.import far
