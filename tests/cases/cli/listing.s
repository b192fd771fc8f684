; A listing has offsets, positions, bytes and source.
;
; $ cp "$EXAMPLES"/hello.s .
; $ bcasm hello.s --listing out
; $ cat out
