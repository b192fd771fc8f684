; `fmt` keeps a file's links and mode, respects a read-only file, and never loses a text.
;
;=== hard and symbolic links
; $ ln a.s hard.s && ln -s a.s soft.s && chmod 640 a.s
; $ bcasm fmt soft.s && cat hard.s
; $ test -L soft.s && ls -l a.s | cut -c 1-10 && ls -A
;=== the set-user-ID bit
; $ chmod 4755 a.s && bcasm fmt a.s && ls -l a.s | cut -c 1-10
;=== a read-only file
; $ chmod 444 a.s && bcasm fmt a.s
; $ cat a.s
;=== the new text passes a limit on the size of files
; $ for n in $(seq 120); do echo .if 1; done > b.s && sed 's/.*/.endif/' b.s > ends && cat ends >> b.s
; $ cp b.s before && ulimit -f 8 && bcasm fmt b.s
; $ ln b.s hard.s && ulimit -f 8 && bcasm fmt b.s
; $ cmp b.s before && cmp hard.s before && ls -A
;===

;--- a.s
.target wacc
.func main
ret      r0     ; The new text is the shorter.
.end
