; The same fault in two files is reported for each.
;
; $ cp a.waccc b.waccc
; $ bcasm a.waccc b.waccc -o out

;--- a.waccc (hex)
57 41 43 43 5f 56 4d 00  ; the magic, and nothing more
