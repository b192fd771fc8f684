; `.local` of a package hides all that lies in it.
;
; $ bcasm --run lib.s app.s

;--- lib.s
.target aplang

.local geo

.method geo.flat.area()
    const 1
    call println(i32)
.end

.method geometry()
    call geo.flat.area
.end

;=== another file cannot use it
;--- app.s
.target aplang

.package geo.flat

.method main()
    call geo.flat.area()
.end

;=== another file can have its own
;--- app.s
.target aplang

.method geo.flat.area()
    const 2
    call println(i32)
.end

.method main()
    call geometry()
    call geo.flat.area
.end
