; At a terminal, messages have colour unless the user declines it, and no binary is written.
;
; $ timeout 60 zsh terminal.zsh 'TERM=xterm bcasm bad.s'
; $ timeout 60 zsh terminal.zsh 'TERM=xterm NO_COLOR=1 bcasm bad.s'
; $ timeout 60 zsh terminal.zsh 'TERM=dumb bcasm bad.s'
; $ timeout 60 zsh terminal.zsh 'TERM=dumb bcasm case.s -o -'

.target wacc

.func main
    ret r0
.end

;--- bad.s
.target wacc
.error "stop"

;--- terminal.zsh
# Runs a command at a terminal, and prints the first line that it writes there.
zmodload zsh/zpty || exit

# `read` keeps the terminal open until its text has been taken.
zpty command "$1; read"
zpty -r command line $'*\r\n' || exit
print -r -- ${line%$'\r\n'}
zpty -d command
