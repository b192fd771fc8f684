; The search goes past a folder of the file's name, and works in a folder of any name.
;
;=== a folder, and a file in place of a folder
; $ mkdir k.inc && touch sub
; $ bcasm --run case.s -I lib
;=== only a folder
; $ mkdir k.inc
; $ bcasm --run case.s --message-format short
;=== a name that is not UTF-8
; $ d=$(printf 'caf\351') && mv lib "$d" && mv case.s "$d"
; $ bcasm --run caf*/case.s
;===

.target wacc
.include "k.inc"
.include "sub/n.inc"

.func main
    const r0, K + N
    println_int r0
    ret r0
.end

;--- lib/k.inc
.equ K, 1

;--- lib/sub/n.inc
.include "m.inc"

;--- lib/sub/m.inc
.equ N, 20
