; An error in the use of a library shows its place, and what the library has.
;
; $ bcasm lib.s app.s

;=== other parameters
;--- app.s
.target aplang

.package geo

.method main()
    call geo.Point.copy(i8)
.end

;=== a misspelt class
;--- app.s
.target aplang

.package geo

.method main()
    new geo.Point.Tog
.end

;=== another type of field
;--- app.s
.target aplang

.package geo

.method main()
    get geo.origin: i8
.end

;=== a type that only the link shows
;--- app.s
.target aplang

.package geo

.method main()
    get geo.origin
    ifeq L
L:
.end

;=== a package that is not declared
;--- app.s
.target aplang

.method main()
    new geo.Point
.end

;===
;--- lib.s
.target aplang

.global geo.origin: geo.Point

.class geo.Point
    .field x: i64 = 6
    .method copy() -> geo.Point
        new geo.Point
        return
    .end
    .class Tag
    .end
.end
