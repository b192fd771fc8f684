; `-g` puts no file beside an output that is written through.
;
; $ mkfifo pipe && { cat pipe > got & bcasm case.s -g -o pipe; wait; }
; $ ln -s /dev/null null && bcasm case.s -g -o null
; $ ls -A

.target wacc

.func main
    ret r0
.end
