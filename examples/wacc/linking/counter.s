; A library: a class, and a function that drives it.
.target wacc

.class Counter
    .field value
    .method step
.end

.func Counter.step
    .arg this
    ldarg r0, this
    getfield r1, r0, Counter.value
    const r2, 1
    add r1, r1, r2
    ret r1
.end

; Nothing calls this, so `--gc` drops it with its string.
.func about
    ldstr r0, "a counter"
    ret r0
.end

.local show

.func show args=1
    ldstr r0, "now "
    print_string r0
    ldarg r0, 0
    println_int r0
    ret r0
.end

.func tick
    .arg counter
    ldarg r0, counter
    vcall r1, Counter.step, r0
    setfield r1, r0, Counter.value
    call r1, show, r1
    ret r1
.end
