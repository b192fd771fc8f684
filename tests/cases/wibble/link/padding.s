; A finished file loses its padding only if it changes.
;
; $ bcasm a.mw b.mw -o out.mw
; $ hex out.mw

;--- a.mw (hex)
f0 9f 97 bf 00  ; magic, version
00              ; entry 0
85 00 00 00     ; a function, with a padded length
1b 80 00        ; retn 0, padded

;--- b.mw (hex)
f0 9f 97 bf 00  ; magic, version
00              ; entry 0
88 00 00 01     ; a function, with a padded length
11 80 00        ; ldc #0, padded
1b 80 00        ; retn 0, padded
