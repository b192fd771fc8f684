; An `.equ` is not exported, and the error says where it is and how to share it.
;
; $ bcasm case.s lib.s

;=== wacc
.target wacc
.func main
    const r0, SIZE
    ret r0
.end
;--- lib.s
.target wacc
;=== wibble
.target wibble
.func main
    ld SIZE
    retn 1
.end
;--- lib.s
.target wibble
;=== aplang
.target aplang
.func main()
    const SIZE
    return
.end
;--- lib.s
.target aplang
;=== esharp
.target esharp
.func main()
    ldc SIZE
    ret
.end
;--- lib.s
.target esharp
;=== wickit
.target wickit
.func main()
    const SIZE
    return
.end
;--- lib.s
.target wickit
;===
; .equ SIZE, 1
.equ SIZES, 2
.equ SIZE, 3
