; A reference to a host function with a bad result type is the verifier's fault to report, and no
; undefined name. The local name makes the linker work out identities.
;
; $ bcasm case.s
; $ bcasm case.s --no-verify
; $ bcasm dis case.apvm

.target aplang

.local helper

.pool
    .ref method, ustr(i8) -> #99
.end

.method helper()
.end

.method main()
.end
