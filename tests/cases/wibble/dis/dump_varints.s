; A dump spells out varints.
;
; $ bcasm dump a.mw

;--- a.mw (hex)
f0 9f 97 bf 00  ; magic, version
80 00           ; entry 0, padded
07 00 01        ; a function of 7 bytes
10 d8 04        ; ld 300
1b 02           ; retn 1
