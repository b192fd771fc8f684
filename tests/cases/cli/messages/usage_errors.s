; A usage error escapes the arguments that it quotes, and heeds `--color`.
;
; $ bcasm verify "$(printf -- '--x\033]0;T\007.s')" --color always 2>&1 | head -n 2
; $ bcasm case.s --target "$(printf 'a\342\200\256\nb')"
; $ bcasm -c a.s b.s -o c --color=always 2>&1 | head -n 1
; $ CLICOLOR_FORCE=1 bcasm --color never -W zz case.s
; $ bcasm --color always --help | grep Usage
