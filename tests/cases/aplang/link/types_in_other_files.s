; Types are found in other files and through their supers, in either order of the files. Objects
; give the same bytes as sources, and `--gc` keeps the behaviour.
;
; $ bcasm -c lib.s app.s
; $ bcasm --run lib.s app.s -o sources.apvm
; $ bcasm lib.bco app.bco -o objects.apvm
; $ cmp sources.apvm objects.apvm
; $ bcasm --run --gc lib.s app.s -o sources.apvm
; $ bcasm --gc lib.bco app.bco -o objects.apvm
; $ cmp sources.apvm objects.apvm
; $ bcasm --run app.s lib.s -o sources.apvm
; $ bcasm app.bco lib.bco -o objects.apvm
; $ cmp sources.apvm objects.apvm
; $ bcasm --run --gc app.s lib.s -o sources.apvm
; $ bcasm --gc app.bco lib.bco -o objects.apvm
; $ cmp sources.apvm objects.apvm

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

;--- app.s
.target aplang

.package geo

.class Mine parent=geo.Point
.end

.method main()
    new Mine
    call Mine.copy()
    dup
    put geo.origin
    get geo.Point.x
    call print(i64)
    new geo.Point.Tag
    call print(Any)
.end
