; Another file can take the place of a host function.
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

.method main()
    call getByte() -> f32
    call print(f32)
.end

;--- lib.s
.target aplang

.method getByte() -> f32
    const 2: f32
    return
.end
