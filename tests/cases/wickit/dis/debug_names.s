; A debug file brings names back.
;
; $ cp "$EXAMPLES"/wickit/vectors.s .
; $ bcasm -g vectors.s
; $ bcasm dis vectors.opp
