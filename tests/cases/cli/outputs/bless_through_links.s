; `test --bless` loses nothing when an expected file is a link to a file of another test.
;
;=== programs that agree may share a file
; $ cp one.s same.s && ln -s one.stdout same.stdout
; $ bcasm test --bless one.s same.s && test -L same.stdout && cat same.stdout
;=== programs that differ may not
; $ echo old > one.stdout && ln one.stdout two.stdout
; $ bcasm test --bless one.s two.s
; $ cat one.stdout two.stdout
;=== a program that passes keeps its file
; $ printf 2 > two.stdout && ln -s two.stdout one.stdout
; $ bcasm test --bless one.s two.s
; $ cat two.stdout
;=== the source of a later test
; $ ln -s two.s one.stdout
; $ bcasm test --bless -j 1 one.s two.s
; $ head -n 1 two.s
;===

;--- one.s
.target wacc
.func main
    const r0, 1
    print_int r0
    ret r0
.end

;--- two.s
.target wacc
.func main
    const r0, 2
    print_int r0
    ret r0
.end
