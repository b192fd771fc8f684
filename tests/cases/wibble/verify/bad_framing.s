; Bad framing is refused with an offset.
;
; $ bcasm verify bad.mw

;--- bad.mw (hex)
f0 9f 97 bf 00  ; magic, version

;=== a huge entry
00                    ; entry 0
ff ff ff ff 0f 00 00  ; a length, and two bytes

;=== a varint of more than 64 bits
80 80 80 80 80 80 80 80 80 02  ; the entry
