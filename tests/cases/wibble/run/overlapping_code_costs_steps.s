; Every four bytes of the data are the header of a function of 2,560 bytes, which returns at once.
; Loading 40 of them on their first calls is more work than the size of the file explains.
;
; $ bcasm --run case.s
; $ bcasm --run case.s --max-steps 400
; $ bcasm --run case.s --max-memory 1M

.target mwrt

.func main stack=9
    .var function
    .rept 40, N
        ldc headers
        ld 4 * N
        binary add
        stl function
        ldl function
        calln 0
    .endr
    retn 0
.end

.data headers
    .rept 1000
        .byte 0x1b, 0, 0, 0x0a
    .endr
.end
