; A damaged file is shown whole, with the spot marked.
;
; $ cp "$EXAMPLES"/hello.s .
; $ bcasm hello.s
; $ { head -c 12 hello.waccc; printf '\2'; tail -c +14 hello.waccc; } > version.waccc
; $ bcasm dump version.waccc
; $ head -c 90 hello.waccc > cut.waccc
; $ bcasm dump cut.waccc
