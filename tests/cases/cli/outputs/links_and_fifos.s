; A symbolic link is followed, and a FIFO is written through.
;
; $ cp "$EXAMPLES"/hello.s .
; $ bcasm hello.s
; $ mkdir d && ln -s ../real d/link
; $ bcasm hello.s -o d/link
; $ test -L d/link && cmp real hello.waccc
; $ mkfifo pipe
; $ cat pipe > got & bcasm hello.s -o pipe && wait
; $ test -p pipe && cmp got hello.waccc
