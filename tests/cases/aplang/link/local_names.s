; Local names in two files do not clash.
;
; $ bcasm -c app.s lib.s
; $ bcasm --run app.s lib.s -o sources.apvm
; $ bcasm app.bco lib.bco -o objects.apvm
; $ cmp sources.apvm objects.apvm
; $ bcasm --run --gc app.s lib.s -o sources.apvm
; $ bcasm --gc app.bco lib.bco -o objects.apvm
; $ cmp sources.apvm objects.apvm

;--- app.s
.target aplang

.local p.x, f, A
.global p.x: i32 = 1

.class A
.end

.method f(A)
    get p.x
    call print(i32)
.end

.method main()
    new A
    call f
    call other()
.end

;--- lib.s
.target aplang

.local p.x, f, A
.global p.x: i32 = 2

.class A
.end

.method f(A)
    get p.x
    call print(i32)
.end

.method other()
    new A
    call f
.end
