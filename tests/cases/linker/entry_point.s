; The entry point comes from the plain inputs if they have one, and otherwise from the first member
; that has one. Each program's exit status tells where it started.
;
; $ bcasm ar first.s second.s -o lib.bca
; $ bcasm --run app.s lib.bca

;=== `.entry` needs no `main` from an archive
;--- app.s
.target wacc
.entry start
.func start
    const r0, 1
    exit r0
.end
;--- first.s
.target wacc
.func main
    call r0, missing
    ret r0
.end
;--- second.s
.target wacc

;=== a member that is linked for another name does not take over
;--- app.s
.target wacc
.func main
    call r0, one
    exit r0
.end
;--- first.s
.target wacc
.entry selftest
.func selftest
    const r0, 99
    exit r0
.end
.func one
    const r0, 1
    ret r0
.end
;--- second.s
.target wacc

;=== nor does it take over from an earlier member
;--- app.s
.target wacc
;--- first.s
.target wacc
.func main
    call r0, one
    exit r0
.end
;--- second.s
.target wacc
.entry selftest
.func selftest
    const r0, 99
    exit r0
.end
.func one
    const r0, 1
    ret r0
.end

;=== a member is asked for its `.entry`
;--- app.s
.target wacc
.func one
    const r0, 1
    ret r0
.end
;--- first.s
.target wacc
.entry boot
.func boot
    call r0, one
    exit r0
.end
;--- second.s
.target wacc
.func main
    const r0, 99
    exit r0
.end

;=== a local `main` keeps its name in a file that holds names
;--- app.s
.target esharp
.local main
.func main() -> i32
    call one
    vret i32
.end
;--- first.s
.target esharp
.local main
.func main() -> i32
    ldc 99
    vret i32
.end
.func one() -> i32
    ldc 1
    vret i32
.end
;--- second.s
.target esharp

;=== a member's exported `main` would hide a local one
;--- app.s
.target esharp
.local main
.func main() -> i32
    call one
    vret i32
.end
;--- first.s
.target esharp
.func main() -> i32
    ldc 99
    vret i32
.end
.func one() -> i32
    ldc 1
    vret i32
.end
;--- second.s
.target esharp
