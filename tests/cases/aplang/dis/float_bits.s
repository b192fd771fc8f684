; A float keeps its bits in the pool, in a field and in an instruction.
;
; $ bcasm verify floats.apvm
; $ bcasm dis floats.apvm

;=== f32 one
;--- floats.apvm (hex)
41 50 4c 41                 ; magic
00 01 04 3f 80 00 00        ; a constant
00 00                       ; no reference
00 01 52 01 78 3f 80 00 00  ; a field x
00 01 00 01 66 00           ; a method f()
00 00 00 07 f0 00           ; its code: const #0
e0 3f 80 00 00              ; const
00 00                       ; no class

;=== f32 minus zero
;--- floats.apvm (hex)
41 50 4c 41                 ; magic
00 01 04 80 00 00 00        ; a constant
00 00                       ; no reference
00 01 52 01 78 80 00 00 00  ; a field x
00 01 00 01 66 00           ; a method f()
00 00 00 07 f0 00           ; its code: const #0
e0 80 00 00 00              ; const
00 00                       ; no class

;=== f32 least
;--- floats.apvm (hex)
41 50 4c 41                 ; magic
00 01 04 00 00 00 01        ; a constant
00 00                       ; no reference
00 01 52 01 78 00 00 00 01  ; a field x
00 01 00 01 66 00           ; a method f()
00 00 00 07 f0 00           ; its code: const #0
e0 00 00 00 01              ; const
00 00                       ; no class

;=== f32 signalling NaN
;--- floats.apvm (hex)
41 50 4c 41                 ; magic
00 01 04 7f 80 00 01        ; a constant
00 00                       ; no reference
00 01 52 01 78 7f 80 00 01  ; a field x
00 01 00 01 66 00           ; a method f()
00 00 00 07 f0 00           ; its code: const #0
e0 7f 80 00 01              ; const
00 00                       ; no class

;=== f32 negative NaN
;--- floats.apvm (hex)
41 50 4c 41                 ; magic
00 01 04 ff c0 00 00        ; a constant
00 00                       ; no reference
00 01 52 01 78 ff c0 00 00  ; a field x
00 01 00 01 66 00           ; a method f()
00 00 00 07 f0 00           ; its code: const #0
e0 ff c0 00 00              ; const
00 00                       ; no class

;=== f32 greatest
;--- floats.apvm (hex)
41 50 4c 41                 ; magic
00 01 04 7f 7f ff ff        ; a constant
00 00                       ; no reference
00 01 52 01 78 7f 7f ff ff  ; a field x
00 01 00 01 66 00           ; a method f()
00 00 00 07 f0 00           ; its code: const #0
e0 7f 7f ff ff              ; const
00 00                       ; no class

;=== f32 minus infinity
;--- floats.apvm (hex)
41 50 4c 41                 ; magic
00 01 04 ff 80 00 00        ; a constant
00 00                       ; no reference
00 01 52 01 78 ff 80 00 00  ; a field x
00 01 00 01 66 00           ; a method f()
00 00 00 07 f0 00           ; its code: const #0
e0 ff 80 00 00              ; const
00 00                       ; no class

;=== f64 least
;--- floats.apvm (hex)
41 50 4c 41                             ; magic
00 01 05 00 00 00 00 00 00 00 01        ; a constant
00 00                                   ; no reference
00 01 62 01 78 00 00 00 00 00 00 00 01  ; a field x
00 01 00 01 66 00                       ; a method f()
00 00 00 0b f0 00                       ; its code: const #0
e1 00 00 00 00 00 00 00 01              ; const
00 00                                   ; no class

;=== f64 minus zero
;--- floats.apvm (hex)
41 50 4c 41                             ; magic
00 01 05 80 00 00 00 00 00 00 00        ; a constant
00 00                                   ; no reference
00 01 62 01 78 80 00 00 00 00 00 00 00  ; a field x
00 01 00 01 66 00                       ; a method f()
00 00 00 0b f0 00                       ; its code: const #0
e1 80 00 00 00 00 00 00 00              ; const
00 00                                   ; no class

;=== f64 signalling NaN
;--- floats.apvm (hex)
41 50 4c 41                             ; magic
00 01 05 7f f0 00 00 00 00 00 01        ; a constant
00 00                                   ; no reference
00 01 62 01 78 7f f0 00 00 00 00 00 01  ; a field x
00 01 00 01 66 00                       ; a method f()
00 00 00 0b f0 00                       ; its code: const #0
e1 7f f0 00 00 00 00 00 01              ; const
00 00                                   ; no class

;=== f64 greatest
;--- floats.apvm (hex)
41 50 4c 41                             ; magic
00 01 05 7f ef ff ff ff ff ff ff        ; a constant
00 00                                   ; no reference
00 01 62 01 78 7f ef ff ff ff ff ff ff  ; a field x
00 01 00 01 66 00                       ; a method f()
00 00 00 0b f0 00                       ; its code: const #0
e1 7f ef ff ff ff ff ff ff              ; const
00 00                                   ; no class

;=== f64 a tenth
;--- floats.apvm (hex)
41 50 4c 41                             ; magic
00 01 05 3f b9 99 99 99 99 99 9a        ; a constant
00 00                                   ; no reference
00 01 62 01 78 3f b9 99 99 99 99 99 9a  ; a field x
00 01 00 01 66 00                       ; a method f()
00 00 00 0b f0 00                       ; its code: const #0
e1 3f b9 99 99 99 99 99 9a              ; const
00 00                                   ; no class
