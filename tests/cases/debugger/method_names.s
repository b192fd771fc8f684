; A method can be named without its class, also where `#` joins the two.
;
; $ printf '%s\n' 'break area' 'break Rect#area' 'break rea' | bcasm debug case.s 2>&1

.target esharp

.class geo.Rect
    .func geo.Rect#area()
        ret
    .end
.end

.func main()
    ret
.end
