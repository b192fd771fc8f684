; A pool that is spelled out keeps repeated, unused and broken entries.
;
; $ bcasm --no-verify a.s
; $ bcasm dis a.apvm | diff a.s -

;--- a.s
.target aplang

.pool
    .const "a"
    .const 1: i8
    .const c2, "a"
    .ref method, println(String)
    .ref class, String
    .ref class, String index=2
    .ref method, print(#2) index=3
    .ref class, Loop parent=#4 index=4
.end

.method main()
    const c2
    call #3
    const "a"
    call println(String)
.end
