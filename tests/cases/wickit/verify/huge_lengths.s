; A huge length in a small file allocates nothing.
;
; $ bcasm verify huge.opp

;--- huge.opp (hex)
01 ef 01 00 00           ; magic, version
00 00 00 00 00 00 00 00  ; time
00 00 00 00 00 00        ; checksum, no initialiser

;=== a table
ff ff ff ff 00 00 00 00  ; the lengths of the two tables

;=== a type
00 00 00 00 05 00 00 00  ; the lengths of the two tables
01 ff ff ff ff           ; a type and its length

;=== a namespace
08 00 00 00 00 00 00 00  ; the lengths of the two tables
01 00 01 00 ff ff ff ff  ; a namespace: access, name, length

;=== a function
00 00 00 00 07 00 00 00  ; the lengths of the two tables
03 ff ff ff ff ff ff     ; a function: offset, length
