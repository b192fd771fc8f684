; `.func` defines a method, at the top level and in a class.
;
; $ bcasm case.s && sed 's/\.func/.method/' case.s > other.s && bcasm other.s && cmp case.apvm other.apvm
; $ bcasm --run case.apvm

.target aplang
.class Box
    .func size() -> i32
        const 7
        return
    .end
.end
.func main()
    new Box
    call Box.size
    call println(i32)
.end
