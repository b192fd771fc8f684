; A malformed table is refused at the fault.
;
; $ bcasm verify bad.esbin

;=== an unknown type
;--- bad.esbin (hex)
e5 00 c0 de              ; magic
00 00 00 24              ; constants at 36
00 00 00 2b              ; classes at 43
00 00 00 33              ; functions at 51
00 00 00 3b              ; fields at 59
00 00 00 00 00 00 00 00  ; reserved
00 00 00 00 00 00 00 00
0a 00 00 00 00 f0 0f     ; a constant of type 0x0a
de ad ca fe ba be fa de  ; an empty table
de ad ca fe ba be fa de  ; an empty table
de ad ca fe ba be fa de  ; an empty table

;=== the end word of another table
;--- bad.esbin (hex)
e5 00 c0 de              ; magic
00 00 00 24              ; constants at 36
00 00 00 2c              ; classes at 44
00 00 00 34              ; functions at 52
00 00 00 3c              ; fields at 60
00 00 00 00 00 00 00 00  ; reserved
00 00 00 00 00 00 00 00
00 00 00 00 01 05        ; the constant 5
fa de
de ad ca fe ba be fa de  ; an empty table
de ad ca fe ba be fa de  ; an empty table
de ad ca fe ba be fa de  ; an empty table

;=== a table inside the header
;--- bad.esbin (hex)
e5 00 c0 de              ; magic
00 00 00 24              ; constants at 36
00 00 00 24              ; classes at 36
00 00 00 23              ; functions at 35
00 00 00 24              ; fields at 36
00 00 00 00 00 00 00 00  ; reserved
00 00 00 00 00 00 00 00
de ad ca fe ba be fa de  ; an empty table

;=== a huge constant
;--- bad.esbin (hex)
e5 00 c0 de              ; magic
00 00 00 24              ; constants at 36
00 00 00 2a              ; classes at 42
00 00 00 32              ; functions at 50
00 00 00 3a              ; fields at 58
00 00 00 00 00 00 00 00  ; reserved
00 00 00 00 00 00 00 00
08 00 ff ff ff ff        ; a string and its length
de ad ca fe ba be fa de  ; an empty table
de ad ca fe ba be fa de  ; an empty table
de ad ca fe ba be fa de  ; an empty table

;=== huge code
;--- bad.esbin (hex)
e5 00 c0 de              ; magic
00 00 00 24              ; constants at 36
00 00 00 2c              ; classes at 44
00 00 00 34              ; functions at 52
00 00 00 41              ; fields at 65
00 00 00 00 00 00 00 00  ; reserved
00 00 00 00 00 00 00 00
de ad ca fe ba be fa de  ; an empty table
de ad ca fe ba be fa de  ; an empty table
00 00 0f 00 00           ; a function: name, result, no argument
ff ff ff ff ff ff ff ff  ; the length of its code
de ad ca fe ba be fa de  ; an empty table
