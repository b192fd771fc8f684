; An include is looked for beside the file that names it, and then in each `-I` folder.
;
; $ printf Hi > src/data
; $ bcasm --run src/a.s -I inc
; $ bcasm src/a.s

;--- src/a.s
.target wacc

.func main
    .include "lib.inc"
    ldstr r0, incbin("data")
    print_string r0
    .incbin "data", 2, 0
    const r0, 0
    ret r0
.end

;--- src/near.inc
.error "the wrong one"

;--- inc/lib.inc
.include "near.inc"

;--- inc/near.inc
.incbin "code", 1

;--- inc/code (hex)
ff        ; skipped
22 00 00  ; print_bool r0
