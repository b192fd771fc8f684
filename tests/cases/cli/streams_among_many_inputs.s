; However many inputs there are, a stream is read to its end before any input that follows it.
;
; $ for n in $(seq 100); do echo > empty$n.s; done
; $ mkfifo first
; $ sh write_both > first & bcasm first empty*.s late.s -o program
; $ bcasm --run program

;--- write_both
printf '.target wacc\n.func main\ncall r0, seven\nprintln_int r0\nconst r0, 0\nret r0\n.end\n'
sleep 0.2
printf '.func seven\nconst r0, 7\nret r0\n.end\n' > late.s
