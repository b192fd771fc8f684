; A member goes between two globals of one input if it needs the first and the second needs it.
; Every variant prints 7.
;
; $ bcasm ar a.s b.s -o lib.bca
; $ bcasm --run case.s lib.bca
; $ bcasm --run lib.bca case.s --gc

.target aplang

.global base: i32 = 7

.init result: i32
    get x
.end

.method main()
    get result
    call println(i32)
.end

;=== a plain input
;--- a.s
.target aplang
.init x: i32
    get y
.end
;--- b.s
.target aplang
.init y: i32
    get base
.end
;=== another member
;--- a.s
.target aplang
.global first: i32 = 7
.init x: i32
    get y
.end
;--- b.s
.target aplang
.init y: i32
    get first
.end
