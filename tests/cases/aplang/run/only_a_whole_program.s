; These assemble, but only a whole program runs.
;
; $ bcasm case.s
; $ bcasm --run case.apvm

.target aplang

;=== no main
.method Main()
.end

;=== a main that returns a float
.method main() -> f32
    const 1: f32
    return
.end

;=== an open import
.import f

.method main()
    call f() -> ()
.end
