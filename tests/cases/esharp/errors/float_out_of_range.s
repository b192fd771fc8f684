; A float that would become infinite is refused.
;
; $ bcasm case.s

.target esharp

.func main()
    ldc 1e39: f32
    ret
.end
