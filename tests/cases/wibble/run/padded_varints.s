; A file with padded varints runs.
;
; $ bcasm --run padded.mw

;--- padded.mw (hex)
f0 9f 97 bf 00  ; magic, version
80 00           ; entry 0
8a 00 00 01     ; a function of 10 bytes: no local, a stack of 1
10 d4 80 00     ; ld 42
1b 82 80 00     ; retn 1
