; Types that are left out give the same bytes.
;
; $ bcasm full.s
; $ bcasm no_result.s
; $ bcasm bare.s
; $ cmp full.apvm no_result.apvm
; $ cmp full.apvm bare.apvm

;--- full.s
.target aplang

.method main()
    get g: A
    const 1: i8
    call B.m(i8) -> A
.end

.include "rest.inc"

;--- no_result.s
.target aplang

.method main()
    get g
    const 1: i8
    call B.m(i8)
.end

.include "rest.inc"

;--- bare.s
.target aplang

.method main()
    get g
    const 1: i8
    call B.m
.end

.include "rest.inc"

;--- rest.inc
.global g: A

.class A
    .method m(i8) -> A
        return this
    .end
.end

.class B parent=A
.end
