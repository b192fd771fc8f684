; Calls a method of another file without its parameter types.
.target aplang

.method main()
    const 21
    call twice
    call println(i32)
.end
