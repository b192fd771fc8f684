; Another VM is compared with the files beside a program, or else with our own VM.
;
; $ bcasm test --vm "bcasm --run {}" t
; $ bcasm test --vm "bcasm --run" t
; $ bcasm test --vm "sh -c 'bcasm --run {}'" t
; $ bcasm test --vm "sh -c 'echo 5; echo 26' {}" t
; $ printf '5\n26\n' > t/a.stdout
; $ bcasm test --vm "sh -c 'echo 5; echo 26' {}" t

;--- t/a.s
.target wacc

.func main
    read_int r0
    println_int r0
    mul r0, r0, r0
    println_int r0
    const r0, 0
    ret r0
.end

;--- t/a.stdin
5
