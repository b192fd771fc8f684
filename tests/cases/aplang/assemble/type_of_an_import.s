; An import's type is written once, and may come after its first use.
;
; $ bcasm case.s
; $ bcasm dump case.apvm

.target aplang

.import f

.method main()
    call f()
    call f() -> i8
    add i8
.end
