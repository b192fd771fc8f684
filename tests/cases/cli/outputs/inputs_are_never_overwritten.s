; No input is overwritten, under any name.
;
; $ cp "$EXAMPLES"/hello.s .
; $ bcasm hello.s
; $ ln -s hello.s link
; $ ln hello.s hard
; $ bcasm hello.s -o hello.s
; $ bcasm hello.s -o ./link
; $ bcasm hello.s -o hard
; $ bcasm inc.s -o hello.s
; $ bcasm hello.s --listing hello.s
; $ bcasm hello.waccc
; $ bcasm dis hello.waccc -o hello.waccc
; $ cmp hello.s "$EXAMPLES"/hello.s

;--- inc.s
.include "hello.s"
