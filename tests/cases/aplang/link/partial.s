; A partial link can be finished later.
;
; $ bcasm --partial --gc app.s show.s -o partial.apvm
; $ bcasm -c app.s show.s
; $ bcasm --partial --gc app.bco show.bco -o objects.apvm
; $ cmp partial.apvm objects.apvm
; $ bcasm --run lib.s partial.apvm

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

.method main()
    new geo.Point
    get geo.Point.x: i64
    call show(i64)
.end

;--- show.s
.target aplang

.method show(i64)
    load r0
    call print(i64)
.end
