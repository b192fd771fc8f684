; Tidy text has none of the overrides that only choose an encoding, and keeps `swapped`.
;
; $ bcasm case.s && bcasm dis --tidy case.apvm -o tidy.s && cat tidy.s
; $ bcasm --run case.apvm && bcasm --run tidy.s

.target aplang

.pool
    .const "unused"
    .const "twice"
    .const second, "twice"
    .ref class, String
    .ref class, String
.end

.global total: i32 = 5 pooled spare=1

.class Box
    .field value: i32
.end

.method main()
    jump next absolute wide
next:
    const second wide
    call println(String) wide
    const 7 pooled
    new Box
    put Box.value swapped
    get total
    call println(i32)
.end
