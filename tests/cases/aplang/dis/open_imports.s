; Open imports are declared, as they were written.
;
; $ bcasm --no-verify a.s
; $ bcasm dis a.apvm | diff a.s -

;--- a.s
.target aplang

.package geo
.import geo.Point
.import log
.import String.trim
.import A

.method main()
    new geo.Point
    get geo.Point.x: f64
    call log(f64) -> ()
    call String.trim() -> String
    call A.later() -> ()
.end

.class A
.end
