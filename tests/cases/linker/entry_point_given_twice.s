; Two `.entry` lines never pass without a word.
;
; $ bcasm a.s b.s
; $ echo '.entry a' >> a.s && bcasm -c a.s

;=== wacc
;--- a.s
.target wacc
.entry a
.func a
    ret r0
.end

;--- b.s
.entry b
.func b
    ret r0
.end

;=== wibble
;--- a.s
.target wibble
.entry a
.func a
    retn 0
.end

;--- b.s
.entry b
.func b
    retn 0
.end
