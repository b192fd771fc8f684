; A `vcall` holds only a slot. Where classes give that slot different names they get a common one,
; so that a method which is added before it cannot take the call.
;
; $ bcasm -g case.s -o out.waccc && bcasm dis out.waccc -o named.s && grep -E 'method|vcall' named.s
; $ bcasm named.s -o again.waccc && cmp out.waccc again.waccc
; $ sed '/^.class/a .method added, Door.open' named.s | bcasm --run -
; $ sed '/^.class Dog/a .method added, Door.open' named.s | bcasm --run - --message-format short

.target wacc

.class Door
    .method open
.end

.class Dog
    .method legs
    .method uncalled, Dog.legs
.end

.func Door.open args=1
    const r0, 1
    ret r0
.end

.func Dog.legs args=1
    const r0, 4
    ret r0
.end

.func main
    newobj r0, Dog
    vcall r1, Dog.legs, r0
    println_int r1
    ret r1
.end
