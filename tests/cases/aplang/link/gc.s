; `--gc` keeps overrides and initialisers, and drops the rest.
;
; $ bcasm -c case.s
; $ bcasm --run case.s -o sources.apvm
; $ bcasm case.bco -o objects.apvm
; $ cmp sources.apvm objects.apvm
; $ bcasm --run --gc case.s -o sources.apvm
; $ bcasm --gc case.bco -o objects.apvm
; $ cmp sources.apvm objects.apvm
; $ bcasm dis sources.apvm

.target aplang

.global idle: i32 = 1

.init noisy: i8
    const 1: i8
    dup
    call print(i8)
.end

.class A
    .method m()
    .end
    .method never()
        const "dead"
    .end
.end

.class Mixin
    .init loud: i8
        const 2: i8
        dup
        call print(i8)
    .end
    .method m()
        const 3
        call print(i32)
    .end
.end

.class B parent=[Mixin, A]
.end

.class Unused parent=A
    .method m()
    .end
.end

.method main()
    new B
    call A.m
.end
