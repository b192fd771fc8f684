; Spaces in operands.
;
; $ bcasm fmt - < messy.s > tidy.s
; $ cat tidy.s
; $ bcasm fmt --check - < tidy.s

;--- messy.s
.equ a,-( 1+2 )*~ 3- -4
.equ a,b<c?1:(d?2:3)
op 5 :i64,# 3 , [ 1,2 ],{ a:1 }   wide  n = -1
op f ( a:T,b:U|V )->( T )->U
op x:T=5
op x:f(a)=5, A<T>  =T
op key= 1, name  =  2
op (1),"a ,  b;" , `c  d`,';'
