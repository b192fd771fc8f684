; The text of an archive is an archive again: each member has its own local names, and is linked
; only if it is needed.
;
; $ bcasm ar one.s two.s unneeded.s -o lib.bca && bcasm dis lib.bca -o lib.s && cat lib.s
; $ bcasm verify lib.s && bcasm --run case.s lib.s
; $ bcasm case.s lib.bca -o first.waccc
; $ bcasm -c lib.s && bcasm case.s lib.bco -o - | cmp - first.waccc
; $ bcasm ar lib.s -o again.bca && bcasm dis again.bca | cmp - lib.s
; $ bcasm fmt --check lib.s

.target wacc

.func main
    call r0, one
    call r0, two
    ret r0
.end

;--- one.s
.target wacc
.local helper
.func helper
    const r0, 1
    println_int r0
    ret r0
.end
.func one
    call r0, helper
    ret r0
.end

;--- two.s
.target wacc
.local helper
.func helper
    const r0, 2
    println_int r0
    ret r0
.end
.func two
    call r0, helper
    ret r0
.end

;--- unneeded.s
.target wacc
.func main
    call r0, nowhere
    ret r0
.end
