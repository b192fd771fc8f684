; A table can lie inside a constant.
;
; $ bcasm verify inside.esbin
; $ bcasm dis inside.esbin

;--- inside.esbin (hex)
e5 00 c0 de              ; magic
00 00 00 24              ; constants at 36
00 00 00 2a              ; classes at 42
00 00 00 2a              ; functions at 42
00 00 00 2a              ; fields at 42
00 00 00 00 00 00 00 00  ; reserved
00 00 00 00 00 00 00 00
08 00 00 00 00 08        ; a string of 8 bytes
de ad ca fe ba be fa de  ; its bytes, which are also an empty table
f0 0f                    ; the end of the constants
