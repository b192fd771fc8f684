; A malformed table is refused at its byte.
;
; $ bcasm verify bad.apvm

;--- bad.apvm (hex)
41 50 4c 41  ; magic

;=== an unknown tag
00 01 07  ; a constant with tag 7

;=== a huge string
00 01 06        ; a string
ff ff ff ff 41  ; its length, and one byte

;=== a string that is not UTF-8
00 01 06           ; a string
00 00 00 02 41 ff  ; its length and bytes

;=== a huge count
ff ff  ; 65,535 constants
00 01  ; the only one

;=== an empty name
00 00        ; no constant
00 01 01 00  ; a class with a name of no bytes

;=== a class with a type
00 00           ; no constant
00 01 09 01 41  ; a class A

;=== a field with no type
00 00           ; no constant
00 01 02 01 41  ; a field A

;=== a type where there is none
00 00           ; no constant
00 01 33 01 41  ; a method A

;=== an unknown type
00 00           ; no constant
00 01 03 01 41  ; a method A
01 07           ; one parameter

;=== an unknown form of field
00 00     ; no constant
00 00     ; no reference
00 01 33  ; the flags of a field

;=== a direct value for an object
00 00     ; no constant
00 00     ; no reference
00 01 02  ; the flags of a field

;=== huge code
00 00              ; no constant
00 00              ; no reference
00 00              ; no field
00 01 00 01 41 00  ; a method A()
ff ff ff ff        ; the length of its code

;=== a byte after the end
00 00  ; no constant
00 00  ; no reference
00 00  ; no field
00 00  ; no method
00 00  ; no class
00
