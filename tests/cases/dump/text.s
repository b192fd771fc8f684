; A dump has offsets, bytes and nested meanings. A long field takes several rows.
;
; $ cp "$EXAMPLES"/hello.s .
; $ bcasm hello.s
; $ bcasm dump hello.waccc
