; A padded entry index and a padded operand come back, and the file runs.
;
; $ bcasm dis padded.mw
; $ bcasm --run padded.mw

;--- padded.mw (hex)
f0 9f 97 bf 00  ; magic, version
80 00           ; entry 0, padded
07 00 01        ; a function of 7 bytes: no local, a stack of 1
10 d4 00        ; ld 42, padded
1b 02           ; retn 1
