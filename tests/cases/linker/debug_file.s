; `-g` leaves the binary as it is. The debug file gives names and lines, but only to its own
; binary.
;
; $ cp "$EXAMPLES"/wacc/linking/*.s .
; $ bcasm app.s counter.s -o plain.waccc
; $ bcasm -c app.s counter.s
; $ bcasm app.bco counter.bco -g -o out.waccc
; $ cmp plain.waccc out.waccc
; $ bcasm dis out.waccc
; $ bcasm --run out.waccc --max-depth 2
; $ bcasm app.s counter.s --gc -o out.waccc
; $ bcasm dis out.waccc
