; Fields and virtual tables are laid out, even when a class comes before its parent.
;
; $ bcasm case.s
; $ bcasm dump case.waccc

.target wacc

.func main
    ret r0
.end

.class B parent=A
    .field d width=1
    .method n, f
    .method m, f
.end

.class A
    .field a width=1
    .field b
    .method m, main
.end

.func f
    ret r0
.end
