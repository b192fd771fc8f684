; A duplicate or undefined name in a finished file is shown at its byte offset.
;
; $ bcasm --partial a.s -o a.bin
; $ bcasm --partial b.s -o b.bin
; $ bcasm a.bin b.bin

;--- a.s
.target aplang

.method twice()
.end

;--- b.s
.target aplang

.method main()
    call absent() -> ()
.end

.method twice()
.end
