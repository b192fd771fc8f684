; Of an archive text's absolute path only the file's name is stored, and a member keeps its folders.
;
; $ mkdir 'a (1)' work && mv lib.s 'a (1)'
; $ cd work && bcasm --run ../case.s "${PWD%/*}/a (1)/lib.s"

.target wacc

.func main
    call r0, two
    ret r0
.end

;--- lib.s
.member "src/two.s"
.target wacc
.func two
    div r0, r0, r0
    ret r0
.end
