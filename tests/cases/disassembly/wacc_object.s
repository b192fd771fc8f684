; The text of a WACC object leaves to the linker what its source did: the layout of a class whose
; parent is elsewhere, the slot of a method, raw numbers and the entry point.
;
; $ bcasm -c case.s && bcasm dis case.bco -o again.s && cat again.s
; $ bcasm app.s case.bco -o first.waccc && bcasm app.s again.s -o - | cmp - first.waccc
; $ bcasm --run app.s again.s

.target wacc
.import Base
.local hidden, s1

.string s1, "named"

.class Derived parent=Base size=32
    .field free
    .field fixed offset=16
    .method extra, hidden
.end

.class Apart parent=Base standalone
    .field small width=1 offset=4
.end

.func hidden args=1
    ldstr r0, "literal"
    println_string r0
    ldstr r0, s1
    println_string r0
    ret r0
.end

.func library
    newobj r0, Derived
    getfield r1, r0, Derived.free
    getfield r1, r0, Derived, 0
    vcall r1, Derived.extra, r0
    call r1, #0, r0
    ret r1
.end

;--- app.s
.target wacc
.class Base
    .field first
    .method speak
.end
.func Base.speak args=1
    ldstr r0, "base"
    println_string r0
    ret r0
.end
.func main
    call r0, library
    ret r0
.end
