; Blocks are indented, labels are not, and empty lines are tidied. The program stays the same.
;
; $ echo >> messy.s
; $ bcasm fmt - < messy.s > tidy.s
; $ cat tidy.s
; $ bcasm fmt --check - < tidy.s
; $ bcasm messy.s && bcasm tidy.s && cmp messy.waccc tidy.waccc

;--- messy.s


  .target   wacc


	.func f  args = 1
ldarg r0 ,0  
      go :
 a :RET r0
 longer:ret r0
   .end
.func main
   ; level with the code
; level with the label
top:
jmp top
.end
