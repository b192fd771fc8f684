; A build is silent, its output runs, and every step can be a pipe.
;
; $ cp "$EXAMPLES"/hello.s .
; $ bcasm hello.s
; $ bcasm --run hello.waccc
; $ bcasm - < hello.s | bcasm dis - | bcasm - -o - > piped.waccc
; $ cmp piped.waccc hello.waccc
