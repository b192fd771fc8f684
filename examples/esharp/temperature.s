; Functions, named locals and casts: a table of temperatures.
.target esharp

; Arguments are the first locals. `push` copies a local to the stack.
.func to_fahrenheit(celsius: i32) -> f64
    push i32, celsius
    cast i32, f64 ; nothing is converted unless a cast says so
    ldc 1.8 ; a float is an f64 unless it says otherwise
    mul f64
    ldc 32: f64
    add f64
    vret f64
.end

.func row(celsius: i32)
    push i32, celsius
    call to_fahrenheit
    pop fahrenheit ; each pop makes a new local
    push i32, celsius
    call host.print ; it takes `dyn`, so any number or string will do
    ldc " C is "
    call host.print
    push f64, fahrenheit
    call host.print
    ldc " F"
    call host.println
    ret
.end

; E# has no branch, so the assembler unrolls the loop.
.func main()
    ldc -40
    pop celsius
    .rept 4
        push i32, celsius
        call row
        push i32, celsius
        ldc 35
        add i32
        pop celsius ; the name now stands for the new local
    .endr
    ret
.end
