; A second member of the archive, which nothing needs.
.target wacc
.import elsewhere

.func spare
    call r0, elsewhere
    ret r0
.end
