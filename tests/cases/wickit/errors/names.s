; Mistakes in names.
;
; $ bcasm case.s

.target wickit

;=== a built-in name
.global Int

;=== a path as a name
.global a.b

;=== a dot in a name
.global `a.b`

;=== an empty name
.global ``

;=== a name that is not UTF-8
.global `\xff`

;=== a generic parameter twice
.contract C<T, T>
.end

;=== a property twice
.contract C
    .prop a
    .prop a
.end
