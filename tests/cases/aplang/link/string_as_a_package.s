; Names under `String.` do not hide the methods of the built-in class.
;
; $ bcasm --run lib.s app.s -o out.apvm
; $ bcasm dis out.apvm
; $ bcasm --run own.s -o own.apvm
; $ bcasm dis own.apvm

;--- lib.s
.target aplang

.class String.Builder
.end

.method String.length(String) -> i64
    load r0
    call String.length() -> i64
    const 100: i64
    add i64
    return
.end

;--- app.s
.target aplang

.package String

.method main()
    new String.Builder
    call println(Any)
    const "abc"
    call String.length
    call println(i64)
    const "abc"
    call String.length(String)
    call println(i64)
.end

;--- own.s
.target aplang

; A file's own method with the same parameters comes first.
.method String.length() -> i64
    const 7: i64
    return
.end

.method main()
    call String.length
    call println(i64)
.end
