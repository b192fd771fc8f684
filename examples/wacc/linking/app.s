; Extends a class from counter.s, and reaches its members by name.
.target wacc

.class Doubler parent=Counter
    .method step
.end

.func Doubler.step
    .arg this
    ldarg r0, this
    getfield r1, r0, Doubler.value
    add r1, r1, r1
    ret r1
.end

; counter.s has a `show` of its own.
.local show

.func show args=1
    ldarg r0, 0
    println_string r0
    ret r0
.end

.func main
    ldstr r0, "doubling"
    call r0, show, r0
    newobj r0, Doubler
    const r1, 3
    setfield r1, r0, Counter.value
    call r1, tick, r0
    call r1, tick, r0
    ret r1
.end
