; One output that fails leaves all of them as they were.
;
; $ bcasm case.s --map map -o no/such/folder
; $ cat map
; $ ls -A

.target wacc

.func main
    ret r0
.end

;--- map
old
