; Dead code is not typed.
;
; $ bcasm --run case.s

.target esharp

.func main
    ret
    add f32
    push i8, 9
    ret
.end
