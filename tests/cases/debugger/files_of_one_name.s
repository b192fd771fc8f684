; Files of one name are told apart, and none is shown in the place of another. The lines of these
; two have the same lengths.

;=== sources
; $ bcasm debug a.s x/util.s y/util.s < commands 2>&1
;=== objects, each built in its folder
; $ (cd x && bcasm -c util.s) && (cd y && bcasm -c util.s)
; $ bcasm debug a.s x/util.bco y/util.bco < commands 2>&1
; $ mv y/util.s . && bcasm debug a.s x/util.bco y/util.bco < functions 2>&1
;=== a binary, beside only one of them
; $ (cd x && bcasm -c util.s) && (cd y && bcasm -c util.s)
; $ bcasm -g a.s x/util.bco y/util.bco -o x/a.waccc
; $ bcasm debug x/a.waccc < functions 2>&1
;=== a source, and an object from another folder
; $ (cd y && bcasm -c util.s && rm util.s) && cp x/util.s .
; $ bcasm debug a.s util.s y/util.bco < functions 2>&1
;=== an archive, whose members have folders in their names
; $ mkdir lib && mv x y lib && (cd lib && bcasm ar x/util.s y/util.s -o util.bca)
; $ bcasm debug a.s lib/util.bca < functions 2>&1
;=== a compiler's file in another folder
; $ printf '%s\n' start | bcasm debug compiled.s 2>&1
;===

;--- commands
break util.s:3
list util.s:3
break y/util.s:3
run
break 4

;--- functions
break fx
break fy
run
continue

;--- a.s
.target wacc
.func main
    call r0, fx
    call r0, fy
    ret r0
.end

;--- x/util.s
.target wacc
.func fx
    const r0, 1
    ret r0
.end

;--- y/util.s
.target wacc
.func fy
    const r0, 2
    ret r0
.end

;--- compiled.s
.target wacc
.func main
    .loc "gone/a.s", 1
    ret r0
.end
