; No output takes the place of a file that the VM's command names.
;
; $ chmod +x vm && echo 0 > case.exit
; $ bcasm test case.s --junit vm --vm './vm {}'
; $ bcasm test case.s --junit ./vm --vm 'sh vm'
; $ bcasm test case.s --junit vm --vm 'sh -c "./vm {}"'
; $ bcasm test case.s --junit vm --vm 'true --script=vm'
; $ mkdir bin && cp vm bin/other && PATH="$PWD/bin:$PATH" bcasm test case.s --junit bin/other --vm other
; $ ln -s vm case.stdout && bcasm test case.s --bless --vm ./vm
; $ cat vm

.target wacc

.func main
    ret r0
.end

;--- vm
#!/bin/sh
echo ran
