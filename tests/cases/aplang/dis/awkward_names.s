; An awkward name comes back as it was written, in every place.
;
; $ bcasm --no-verify a.s
; $ bcasm dis a.apvm | diff a.s -

;=== `a b`
;--- a.s
.target aplang

.global `a b`: `a b`

.method `a b`(`a b`)
    const `a b`, ""
    get `a b`
    call `a b`(`a b`)
    new `a b`
.end

.class `a b`
.end

;=== `x;y`
;--- a.s
.target aplang

.global `x;y`: `x;y`

.method `x;y`(`x;y`)
    const `x;y`, ""
    get `x;y`
    call `x;y`(`x;y`)
    new `x;y`
.end

.class `x;y`
.end

;=== `r1`
;--- a.s
.target aplang

.global `r1`: `r1`

.method `r1`(`r1`)
    const `r1`, ""
    get `r1`
    call `r1`(`r1`)
    new `r1`
.end

.class `r1`
.end

;=== add
;--- a.s
.target aplang

.global add: add

.method add(add)
    const add, ""
    get add
    call add(add)
    new add
.end

.class add
.end

;=== `é`
;--- a.s
.target aplang

.global `é`: `é`

.method `é`(`é`)
    const `é`, ""
    get `é`
    call `é`(`é`)
    new `é`
.end

.class `é`
.end

;=== `i32`
;--- a.s
.target aplang

.global `i32`: `i32`

.method `i32`(`i32`)
    const `i32`, ""
    get `i32`
    call `i32`(`i32`)
    new `i32`
.end

.class `i32`
.end

;=== `stack`
;--- a.s
.target aplang

.global `stack`: `stack`

.method `stack`(`stack`)
    const `stack`, ""
    get `stack`
    call `stack`(`stack`)
    new `stack`
.end

.class `stack`
.end

;=== `this`
;--- a.s
.target aplang

.global `this`: `this`

.method `this`(`this`)
    const `this`, ""
    get `this`
    call `this`(`this`)
    new `this`
.end

.class `this`
.end

;=== `nan`
;--- a.s
.target aplang

.global `nan`: `nan`

.method `nan`(`nan`)
    const `nan`, ""
    get `nan`
    call `nan`(`nan`)
    new `nan`
.end

.class `nan`
.end

;=== `incbin`
;--- a.s
.target aplang

.global `incbin`: `incbin`

.method `incbin`(`incbin`)
    const `incbin`, ""
    get `incbin`
    call `incbin`(`incbin`)
    new `incbin`
.end

.class `incbin`
.end

;=== wide
;--- a.s
.target aplang

.global wide: wide

.method wide(wide)
    const wide, ""
    get wide
    call wide(wide)
    new wide
.end

.class wide
.end

;=== `f(x`
;--- a.s
.target aplang

.global `f(x`: `f(x`

.method `f(x`(`f(x`)
    const `f(x`, ""
    get `f(x`
    call `f(x`(`f(x`)
    new `f(x`
.end

.class `f(x`
.end

;=== `\x00`
;--- a.s
.target aplang

.global `\x00`: `\x00`

.method `\x00`(`\x00`)
    const `\x00`, ""
    get `\x00`
    call `\x00`(`\x00`)
    new `\x00`
.end

.class `\x00`
.end
