; A small file cannot ask for huge memory.
;
; $ bcasm verify huge.waccc

;--- huge.waccc (hex)
57 41 43 43 5f 56 4d 00  ; magic
28 00 00 00 01 00 00 00  ; file size, version
28 00 00 00 ff ff ff ff  ; 4,294,967,295 functions
28 00 00 00 00 00 00 00  ; no class
28 00 00 00 00 00 00 00  ; no string
