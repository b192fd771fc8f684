; Odd files come back.

;=== an entry point that is not there
; $ bcasm dis odd.mw

;--- odd.mw (hex)
f0 9f 97 bf 00  ; magic, version
05              ; entry 5

;=== data as the entry point
; $ bcasm dis odd.mw

;--- odd.mw (hex)
f0 9f 97 bf 00  ; magic, version
00              ; entry 0
01 07           ; an entry of 1 byte

;=== bytes that are no instructions
; $ bcasm dis odd.mw

;--- odd.mw (hex)
f0 9f 97 bf 00  ; magic, version
00              ; entry 0
07 00 00        ; a function
ff              ; no opcode
1c 00           ; jump #0
10 80           ; ld, cut short

;=== operands out of range
; $ bcasm dis odd.mw

;--- odd.mw (hex)
f0 9f 97 bf 00  ; magic, version
00              ; entry 0
0d 01 00        ; a function with one local
14 02           ; ldl #1
16 01           ; ldg #-1
11 01           ; ldc #-1
19 40           ; binary #32
21 08 00        ; sys #4, #0

;=== a string twice
; $ bcasm dis odd.mw

;--- odd.mw (hex)
f0 9f 97 bf 00        ; magic, version
00                    ; entry 0
06 00 02 11 04 11 02  ; a function: ldc #2, ldc #1
01 61                 ; "a"
01 61                 ; "a"

;=== an entry that is used in two ways
; $ bcasm dis odd.mw

;--- odd.mw (hex)
f0 9f 97 bf 00        ; magic, version
00                    ; entry 0
06 00 02 1d 02 11 02  ; a function: ldk #1, ldc #1
01 61                 ; "a"

;=== a padded integer
; $ bcasm dis odd.mw

;--- odd.mw (hex)
f0 9f 97 bf 00  ; magic, version
00              ; entry 0
04 00 01 1d 02  ; a function: ldk #1
02 80 00        ; 0, padded

;=== a jump to the end
; $ bcasm dis odd.mw

;--- odd.mw (hex)
f0 9f 97 bf 00  ; magic, version
00              ; entry 0
04 00 00 1c 04  ; a function that jumps to its end

;=== unused globals
; $ bcasm dis odd.mwrt

;--- odd.mwrt (hex)
f0 9f 97 bf 00     ; magic, version
09 00              ; 9 globals, entry 0
00 00 02 00 1b 00  ; a function: retn 0
00 00

;=== a function after data
; $ bcasm dis odd.mwrt

;--- odd.mwrt (hex)
f0 9f 97 bf 00     ; magic, version
00 01              ; no global, entry 1
07 07 07 07        ; data
00 00 02 00 1b 00  ; a function: retn 0
ff

;=== a call into a function
; $ bcasm dis odd.mwrt

;--- odd.mwrt (hex)
f0 9f 97 bf 00  ; magic, version
00 00           ; no global, entry 0
00 01 0a 00     ; a function of 10 bytes
11 02 1a 00     ; ldc #1, calln 0
00 00 00 00 1b 00

;=== an immediate that mwrt misreads
; $ bcasm dis odd.mwrt

;--- odd.mwrt (hex)
f0 9f 97 bf 00                    ; magic, version
00 00                             ; no global, entry 0
00 01 0b 00                       ; a function of 11 bytes
10 80 80 80 80 80 80 80 80 80 01  ; ld 1 << 62
