; `--portable` knows what 32-bit and debug builds of either mwrt cannot run.
;
; $ bcasm verify --portable --target wibble padded.s
; $ bcasm verify --portable --target wibble --word-size 32 padded.s --message-format short
; $ bcasm verify --portable --target mwrt --word-size 32 operand.s
; $ bcasm verify --target mwrt --word-size 32 operand.s
; $ bcasm verify --portable --target wibble case.s --message-format short
; $ bcasm verify --portable --target mwrt --word-size 32 case.s --message-format short

.func main
    .var count
    ld 1
    ld 31
    binary lsl
    ld 32
    binary lsr
    ld -1
    binary asr
    ldl count
    binary lsl
    ldl count
    ld 31
    binary and
    binary lsl
    retn 1
.end

;--- padded.s
.entry main bytes=6
.const text, "text" bytes=7

.func main bytes=8
    ld 1 bytes=5
    newnn 4, 1 bytes=[1, 9]
    retn 0
.end

;--- operand.s
.func main
    ld 1 bytes=6
    retn 1
.end
