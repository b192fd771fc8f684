; Lines are counted alike whatever ends them.
;
; $ awk '{ printf "%s\r\n", $0 }' lf.s > crlf.s
; $ tr '\n' '\r' < lf.s > cr.s
; $ bcasm lf.s --message-format short
; $ bcasm crlf.s --message-format short
; $ bcasm cr.s --message-format short

;--- lf.s
.target wacc
.func main

    oops r0
    ret r0
.end
