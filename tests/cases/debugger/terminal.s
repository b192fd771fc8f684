; At a terminal, Ctrl-C stops a running program, and the up arrow recalls a command.
;
; $ timeout 60 zsh session.zsh

.target wacc

.func main
    const r1, 42
    const r0, 7
again:
    println_int r0
    jmp again
.end

;--- session.zsh
zmodload zsh/zpty || exit
zpty debugger TERM=vt100 bcasm debug case.s

# Types some keys, and reads the screen until it matches a pattern.
answer() {
    zpty -w -n debugger $1
    zpty -r debugger screen $2 || exit
}

prompt='\(bcasm\) '
zpty -r debugger screen "*$prompt" || exit
answer $'run\r' $'*7\r\n'
answer $'\C-c' "*$prompt"

# An empty line would repeat the last command, so the arrow goes back two.
for keys in 'print r1' 'print r0' $'\e[A\e[A'; do
    answer $keys$'\r' "*r? = *$prompt"
    print -r -- $screen | grep -o 'r. = [0-9]*'
done
zpty -d debugger
