; A member is not linked for a method that is only written like the needed one.
;
; $ bcasm ar nested.s private.s wanted.s extension.s -o lib.bca
; $ bcasm --run app.s lib.bca --why-extract -

;--- nested.s
.target aplang

.class geo
    .class P
    .end
.end

.method f(geo.P)
.end

;--- private.s
.target aplang

.local geo.P

.class geo.P
.end

.method f(geo.P)
.end

;--- wanted.s
.target aplang

.method f(`geo.P`)
    const "wanted"
    call String.length
    call println(i64)
.end

;--- extension.s
.target aplang

.method String.length() -> i64
    const 0: i64
    return
.end

;--- app.s
.target aplang

.class geo.P
.end

.method main()
    new geo.P
    call f(geo.P)
.end
