; A string that is joined to itself, and printed.

.target aplang

.method main()
    const "abc"
again:
    dup
    call String.concat
    dup
    call print(Any)
    jump again
.end
