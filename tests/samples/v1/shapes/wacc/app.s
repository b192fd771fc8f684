; Every way in which a source position can arise, and the relocations of classes and operands.
.target wacc
.include "macros.inc"
.entry start

.class Child parent=Base
    .field flag width=1
    .field fixed offset=24
    .field extra
    .method divide
.end

.class Apart parent=Base size=20 standalone
    .field own
.end

.string greeting, "hello"

.local Child.divide
.func Child.divide
    .arg this, divisor
    .var unused, quotient
    ldarg r0, this
    ldarg r1, divisor
    getfield r2, r0, Child.value
    checked_div r2, r1
    stvar r2, quotient
    ret r2
.end

.func start
    ldstr r0, greeting
    println_string r0
    .rept 2
        say "again"
    .endr
    call r0, banner
    newobj r3, Apart
    setfield r3, r3, Apart.own
    newobj r0, Child
    const r1, 42
    setfield r1, r0, Base.value
    const r1, 2
    .loc "program.src", 7, 3
next:
    vcall r2, divide, r0, r1
    .loc 9
    println_int r2
    .loc
    const r2, 1
    sub r1, r1, r2
    jmp next
.end
