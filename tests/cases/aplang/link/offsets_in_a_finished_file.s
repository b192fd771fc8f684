; An error in a finished file gives a byte offset in that file, whatever is linked before it.
;
; $ bcasm --partial --no-verify user.s -o user.bin
; $ bcasm lib.s user.bin

;=== a bad index in code
;--- user.s
.target aplang

.method main()
    nop
    call #9
.end

;=== a super that does not exist
;--- user.s
.target aplang

.class Circle parent=#9
.end

;=== a member that its class lacks
;--- user.s
.target aplang

.method main()
    new Point
    get Point.y: i32
.end

;===
;--- lib.s
.target aplang

.global origin: Point

.class Point
    .field x: i32
.end
