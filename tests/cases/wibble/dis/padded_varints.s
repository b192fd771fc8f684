; Every padded varint comes back with its width.
;
; $ bcasm dis padded.mw

;--- padded.mw (hex)
f0 9f 97 bf 00  ; magic, version
80 00           ; entry 0
93 00 00 02     ; a function of 19 bytes: no local, a stack of 2
10 80 00        ; ld 0
20 82 00 80 00  ; newnn 1, 0
1c 94 00        ; jump
1b 02           ; retn 1, not padded
1b 82 80 00     ; retn 1
