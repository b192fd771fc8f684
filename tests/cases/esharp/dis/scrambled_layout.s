; Order, gaps, overlap, reserved words and trailing bytes come back, and the text can be edited.
;
; $ bcasm verify odd.esbin
; $ bcasm dis odd.esbin
; $ bcasm dis odd.esbin -o odd.s
; $ awk '$1 == "ret" { print "ldc 7"; print "call host.print" } { print }' odd.s > longer.s
; $ bcasm --run longer.s -o longer.esbin
; $ tail -c 3 longer.esbin

;--- odd.esbin (hex)
e5 00 c0 de                             ; magic
00 00 00 44                             ; constants at 68
00 00 00 3c                             ; classes at 60
00 00 00 26                             ; functions at 38
00 00 00 3c                             ; fields at 60
00 00 00 01 72 65 73 65                 ; reserved
00 00 00 00 ff ff ff ff
01 02                                   ; a gap
00 00 0f 00 00                          ; a function: name, result, no argument
00 00 00 00 00 00 00 07                 ; the length of its code
1c 00 01 18 00 02 1a                    ; ldc #1, call #2, ret
fa de                                   ; the end of the table
de ad ca fe ba be fa de                 ; one empty table, for classes and fields
08 00 00 00 00 04                       ; a string of 4 bytes
6d 61 69 6e                             ; "main"
ff ff                                   ; another follows
08 00 00 00 00 0d                       ; a string of 13 bytes
48 65 6c 6c 6f 2c 20 77 6f 72 6c 64 21  ; "Hello, world!"
ff ff                                   ; another follows
08 00 00 00 00 0c                       ; a string of 12 bytes
68 6f 73 74 2e 70 72 69 6e 74 6c 6e     ; "host.println"
f0 0f                                   ; the end of the table
65 6e 64                                ; bytes after the end
